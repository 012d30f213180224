#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace sidf::keyring::hsm {

using Clock = std::chrono::steady_clock;

/// A pool of threads for jobs that call a PKCS#11 module. Nothing can interrupt such a call, so a job that hangs is
/// *given up*: whoever waits for it is told so, and another thread takes its place. The job may still go on later, so
/// it must own all that it touches. The threads never end, so the pool must never be destroyed.
///
/// A job counts as hanging when, for the length of `patience`, none of its calls has returned and no other job has
/// ended. A job can therefore wait its turn at a slow HSM for any time. If only jobs that started after it keep ending,
/// it gets just 3 s more.
class CallThreads {
 public:
  struct Limits {
    /// How many jobs run at the same time, not counting those that were given up.
    std::size_t at_once;
    /// The most threads, including those whose jobs were given up.
    std::size_t threads;
    std::chrono::seconds patience;
  };

  enum class Activity : std::uint8_t {
    idle,
    hung,     ///< The only jobs left are those that were given up.
    working,  ///< Some other job waits or runs.
  };

  /// `in_time` is false if the job was given up.
  using Done = std::function<void(bool in_time)>;

  explicit CallThreads(Limits limits) : limits_(limits) {}

  /// `work` must not throw. `done` is called once, on any thread, and must not block. A job without `done` is not given
  /// up while it waits for a thread, however long that takes.
  void post(std::function<void()> work, Done done = {});

  /// Runs `step` as a job, and returns or throws what it does. The result is empty if the job is given up.
  template <typename Step, typename Result = std::invoke_result_t<Step>>
  std::optional<Result> run(Step step) {
    const auto task = std::make_shared<std::packaged_task<Result()>>(std::move(step));
    std::future<Result> result = task->get_future();
    if (!post_and_wait([task] { (*task)(); })) return std::nullopt;
    return result.get();
  }

  /// The pool keeps no time by itself. Its owner must call this several times a second, on a thread that is no job.
  void give_up_hanging_jobs();

  /// Whether every thread is in a job, so that no other job can start until a call returns.
  bool all_taken();
  Activity activity();

  /// A job calls this each time that one of its calls into the module has returned.
  static void note_progress();
  /// The flag that is set when the job on this thread is given up. Null on a thread that is in no job.
  static const std::atomic<bool>* given_up();

 private:
  struct Job;

  bool post_and_wait(std::function<void()> work);
  void wake_threads();
  [[noreturn]] void serve();
  std::shared_ptr<Job> take_job();
  bool end_job(const std::shared_ptr<Job>& job);
  std::vector<std::shared_ptr<Job>> mark_hanging_jobs();

  static thread_local Job* current_job;

  Limits limits_;
  /// Guards all that follows.
  std::mutex mutex_;
  std::condition_variable startable_;
  std::deque<std::shared_ptr<Job>> waiting_;
  std::vector<std::shared_ptr<Job>> running_;  ///< Oldest first.
  std::size_t threads_ = 0;
  std::size_t idle_ = 0;
  Clock::time_point last_end_;
};

}  // namespace sidf::keyring::hsm
