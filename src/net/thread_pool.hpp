#pragma once

#include <mutex>
#include <thread>
#include <vector>

#include "net/event_loop.hpp"

namespace sidf {

/// Threads for tasks that block. They start with the first task; tasks still waiting at the end are dropped.
class ThreadPool {
 public:
  explicit ThreadPool(std::size_t size) : size_(size), loop_(static_cast<int>(size)) {}
  ~ThreadPool() { stop(); }

  std::size_t size() const { return size_; }

  void post(Task task) {
    std::call_once(started_, [this] {
      while (threads_.size() < size_) threads_.emplace_back([this] { loop_.run(); });
    });
    loop_.post(std::move(task));
  }

  /// Waits for the tasks that are running.
  void stop() {
    loop_.stop();
    std::call_once(started_, [] {});
    threads_.clear();
  }

 private:
  std::size_t size_;
  EventLoop loop_;
  std::once_flag started_;
  std::vector<std::jthread> threads_;
};

}  // namespace sidf
