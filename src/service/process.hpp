#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "net/event_loop.hpp"

// What the service asks of the operating system.
namespace sidf {

/// Keeps this process's memory out of core dumps and away from debuggers of the same user, and gives keys a
/// locked heap. Call it before any key is read. Gives a warning for each step that the system refused.
std::vector<std::string> protect_secrets();

/// Makes freed memory go back to the system, so that a burst leaves no lasting growth.
void tune_allocator(std::size_t threads);

/// Raises the limit on open files as far as allowed, and gives it.
std::size_t raise_descriptor_limit();

/// Holds SIGTERM, SIGINT and SIGHUP for a SignalWatch, and ignores the signals of a failed write. Call it before any
/// thread starts.
void hold_signals();

class SignalWatch {
 public:
  SignalWatch(EventLoop& loop, std::function<void(int signal)> on_signal);

 private:
  void wait();

  Watch watch_;
  std::function<void(int)> on_signal_;
};

}  // namespace sidf
