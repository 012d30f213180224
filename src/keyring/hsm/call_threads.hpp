#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace sidf::keyring::hsm {

using Clock = std::chrono::steady_clock;

/// The only threads that may call a PKCS#11 module. Nothing can interrupt such a call, so a job that hangs is given up
/// and another thread takes its place. A job must therefore own all that it touches.
///
/// A job hangs when, for the length of `patience`, none of its calls has returned and no other job has ended. So it may
/// wait its turn at a slow HSM for any time. Jobs that overtake it buy it only a little more.
class CallThreads {
 public:
  struct Limits {
    std::size_t at_once;
    /// With those that hang.
    std::size_t threads;
    std::chrono::seconds patience;
  };
  using Done = std::function<void(bool in_time)>;

  /// They last as long as the process. `on_tick` is called ten times a second, and must not block.
  static CallThreads& create(Limits limits, std::function<void()> on_tick = {});

  /// `work` must not throw. `done` is called once, on any thread, and must not block. Without one, the job waits for a
  /// thread however long that takes.
  void post(std::function<void()> work, Done done = {});

  /// Waits for what `step` gives or throws. Empty if it hangs.
  template <typename Step, typename Result = std::invoke_result_t<Step>>
  std::optional<Result> run(Step step) {
    const auto task = std::make_shared<std::packaged_task<Result()>>(std::move(step));
    std::future<Result> result = task->get_future();
    if (!post_and_wait([task] { (*task)(); })) return std::nullopt;
    return result.get();
  }

  /// Whether no job can start until a call returns.
  bool all_taken();

  /// For the job on this thread: one of its calls has returned.
  static void note_progress();
  /// Whether the job on this thread was given up. Null outside a job.
  static const std::atomic<bool>* given_up();

  static bool any_created();
  /// Whether any job waits or runs, other than those given up.
  static bool any_busy();

 private:
  struct Job;
  struct Watchdog;

  CallThreads(Limits limits, std::function<void()> on_tick) : limits_(limits), on_tick_(std::move(on_tick)) {}

  bool post_and_wait(std::function<void()> work);
  void wake_threads();
  [[noreturn]] void serve();
  std::shared_ptr<Job> take_job();
  bool end_job(const std::shared_ptr<Job>& job);
  std::vector<std::shared_ptr<Job>> mark_hanging_jobs();
  void give_up_hanging_jobs();

  static thread_local Job* current_job;

  Limits limits_;
  std::function<void()> on_tick_;
  std::mutex mutex_;
  std::condition_variable startable_;
  std::deque<std::shared_ptr<Job>> waiting_;
  std::vector<std::shared_ptr<Job>> running_;  ///< Oldest first.
  std::size_t threads_ = 0;
  std::size_t idle_ = 0;
  Clock::time_point last_end_;
};

}  // namespace sidf::keyring::hsm
