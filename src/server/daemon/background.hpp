#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <thread>

namespace sidf::server {

/// Runs each task on a thread of its own, so that a task that never returns holds up no other. The destructor asks all
/// to stop, and waits for them.
class Background {
 public:
  /// Throws std::system_error if the system has no thread to spare. The task itself must not throw.
  void start(std::function<void(const std::stop_token&)> task) {
    threads_.remove_if([](const Thread& earlier) { return earlier.ended || !earlier.thread.joinable(); });
    Thread& added = threads_.emplace_back();
    added.thread = std::jthread([&added, task = std::move(task)](const std::stop_token& stop) {
      task(stop);
      added.ended = true;
    });
  }

  /// Sets the stop token of each task, and does not wait.
  void ask_all_to_stop() {
    for (Thread& running : threads_) running.thread.request_stop();
  }

 private:
  struct Thread {
    std::atomic<bool> ended{false};
    std::jthread thread;
  };

  std::list<Thread> threads_;
};

}  // namespace sidf::server
