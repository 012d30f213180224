#pragma once

#include <functional>

#include "server/net/event_loop.hpp"

// One thread takes the signals and does nothing that can block, so SIGTERM ends the process whatever else is stuck.
namespace sidf::server {

/// Takes SIGTERM, SIGINT and SIGHUP from now on, and ignores the signals of a failed write. Until there is a
/// SignalWatch, SIGTERM and SIGINT exit with 0 at once, and a SIGHUP is kept for the watch to come. Call it before any
/// thread starts.
void take_signals();

/// Brings forward the time at which a stop is cut short: the process exits with 0 if it is still there after `limit`.
/// This takes effect only once SIGTERM or SIGINT has come.
void exit_within(Duration limit);

/// While it exists, the signals go to `on_signal` on the loop's thread.
class SignalWatch {
 public:
  /// `longest_stop` is how long the process may live after SIGTERM or SIGINT.
  SignalWatch(EventLoop& loop, Duration longest_stop, std::function<void(int signal)> on_signal);
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch();

  void deliver(int signal) const;
  Duration longest_stop() const { return longest_stop_; }

 private:
  EventLoop& loop_;
  Duration longest_stop_;
  std::function<void(int)> on_signal_;
};

}  // namespace sidf::server
