#include "keyring/hsm/call_threads.hpp"

#include <algorithm>
#include <system_error>
#include <thread>
#include <utility>

namespace sidf::keyring::hsm {

struct CallThreads::Job {
  std::function<void()> work;
  Done done;
  std::atomic<Clock::time_point> progress{Clock::now()};
  std::atomic<bool> given_up{false};
};

thread_local CallThreads::Job* CallThreads::current_job = nullptr;

void CallThreads::post(std::function<void()> work, Done done) {
  auto job = std::make_shared<Job>();
  job->work = std::move(work);
  job->done = std::move(done);
  const std::lock_guard lock(mutex_);
  waiting_.push_back(std::move(job));
  wake_threads();
}

bool CallThreads::post_and_wait(std::function<void()> work) {
  const auto verdict = std::make_shared<std::promise<bool>>();
  std::future<bool> ended = verdict->get_future();
  post(std::move(work), [verdict](bool in_time) { verdict->set_value(in_time); });
  return ended.get();
}

void CallThreads::wake_threads() {
  const std::size_t startable = std::min(waiting_.size(), limits_.at_once - running_.size());
  if (startable != 0) startable_.notify_one();
  try {
    for (; idle_ < startable && threads_ < limits_.threads; ++idle_, ++threads_)
      std::thread([this] { serve(); }).detach();
  } catch (const std::system_error&) {
    return;  // the system has no thread to spare, and give_up_hanging_jobs will ask again
  }
}

void CallThreads::serve() {
  while (true) {
    const std::shared_ptr<Job> job = take_job();
    current_job = job.get();
    std::exchange(job->work, {})();  // destroyed inside the job, since what it holds may call the module too
    current_job = nullptr;
    if (end_job(job) && job->done) job->done(true);
  }
}

std::shared_ptr<CallThreads::Job> CallThreads::take_job() {
  std::unique_lock lock(mutex_);
  startable_.wait(lock, [this] { return !waiting_.empty() && running_.size() < limits_.at_once; });
  --idle_;
  std::shared_ptr<Job> job = std::move(waiting_.front());
  waiting_.pop_front();
  job->progress = Clock::now();
  running_.push_back(job);
  wake_threads();
  return job;
}

bool CallThreads::end_job(const std::shared_ptr<Job>& job) {
  const std::lock_guard lock(mutex_);
  ++idle_;
  if (job->given_up) return false;
  last_end_ = Clock::now();
  // The jobs that started later may have waited for this one, so their time starts anew.
  auto later = running_.erase(std::find(running_.begin(), running_.end(), job));
  for (; later != running_.end(); ++later) (*later)->progress = last_end_;
  return true;
}

std::vector<std::shared_ptr<CallThreads::Job>> CallThreads::mark_hanging_jobs() {
  constexpr std::chrono::seconds grace_when_overtaken{3};
  const std::lock_guard lock(mutex_);
  const Clock::time_point limit = Clock::now() - limits_.patience;
  const auto is_stale = [&](const Job& job) { return std::max(job.progress.load(), last_end_) < limit; };
  std::vector<std::shared_ptr<Job>> hanging;
  for (const auto& job : running_) {
    if (is_stale(*job) || job->progress.load() + grace_when_overtaken < limit) hanging.push_back(job);
  }
  // A job that waits for a thread is given up only if every running job hangs.
  if (hanging.size() == running_.size()) {
    for (const auto& job : waiting_) {
      if (job->done && is_stale(*job)) hanging.push_back(job);
    }
  }
  for (const auto& job : hanging) job->given_up = true;
  std::erase_if(waiting_, [](const auto& job) { return job->given_up.load(); });
  return hanging;
}

void CallThreads::give_up_hanging_jobs() {
  for (const auto& job : mark_hanging_jobs()) {
    if (job->done) std::exchange(job->done, {})(false);
  }
  // Their places are freed only after `done` was called, so that the jobs that take them already know of the hang.
  const std::lock_guard lock(mutex_);
  std::erase_if(running_, [](const auto& job) { return job->given_up.load(); });
  wake_threads();
}

bool CallThreads::all_taken() {
  const std::lock_guard lock(mutex_);
  return threads_ == limits_.threads && idle_ == 0;
}

CallThreads::Activity CallThreads::activity() {
  const std::lock_guard lock(mutex_);
  if (!waiting_.empty() || !running_.empty()) return Activity::working;
  return idle_ == threads_ ? Activity::idle : Activity::hung;
}

void CallThreads::note_progress() { current_job->progress = Clock::now(); }

const std::atomic<bool>* CallThreads::given_up() { return current_job != nullptr ? &current_job->given_up : nullptr; }

}  // namespace sidf::keyring::hsm
