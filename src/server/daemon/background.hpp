#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <thread>

namespace sidf::server {

/// A thread for each task, so that one that never returns holds up no other. The destructor waits for all.
class Background {
 public:
  /// The task must not throw.
  void start(std::function<void(const std::stop_token&)> task) {
    threads_.remove_if([](const Thread& earlier) { return earlier.ended.load(); });
    Thread& added = threads_.emplace_back();
    added.thread = std::jthread([&added, task = std::move(task)](const std::stop_token& stop) {
      task(stop);
      added.ended = true;
    });
  }

  /// Does not wait.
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
