#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/handle.hpp"
#include "server/net/address.hpp"

// These few classes hide Asio, so that only one file has to compile it. An object that belongs to a loop may be used
// only on that loop's thread. Once the object is destroyed, none of the tasks that it was given will run.
namespace sidf::server {

using Task = std::function<void()>;
using Clock = std::chrono::steady_clock;
using Duration = Clock::duration;

/// Logs the error, and ends the process with exit code 1.
[[noreturn]] void exit_on_internal_error(std::string_view what);

class EventLoop {
 public:
  struct State;

  EventLoop();
  ~EventLoop();

  /// Runs tasks until `stop`. A task that can recover from an exception must catch it. One that reaches the loop ends
  /// the process: the task was left half done, and its thread might never serve again while the probes say "ready".
  void run();

  // These two may be called from any thread.
  void stop();
  void post(Task task);

  State& state() { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

class Timer {
 public:
  explicit Timer(EventLoop& loop);
  ~Timer();  // NOLINT(bugprone-exception-escape)

  /// Runs `task` after `delay`, in place of any task that is still waiting.
  void start(Duration delay, Task task);
  void cancel();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Owns a non-blocking descriptor, and says when it is ready.
class Watch {
 public:
  Watch(EventLoop& loop, FileDescriptor descriptor);
  ~Watch();

  int fd() const { return fd_; }
  void when_readable(Task task);
  void when_writable(Task task);
  /// Runs `task` after the loop's tasks that are ready now.
  void soon(Task task);

 private:
  struct State;
  int fd_;
  std::shared_ptr<State> state_;
};

/// Resolves a name and opens a TCP connection, without blocking the loop. If an address does not answer soon,
/// the next is tried beside it, and the first to connect wins (RFC 8305).
class Connector {
 public:
  /// Gets a connected socket and the IP address that it leads to, or no socket and the reason for that.
  using Done = std::function<void(FileDescriptor socket, std::string_view failure, std::string address)>;

  /// The addresses in `tried_last` are tried after the name's others, in that order. `done` is never called from here.
  Connector(EventLoop& loop, const HostPort& server, std::vector<std::string> tried_last, Done done);
  ~Connector();  // NOLINT(bugprone-exception-escape)

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace sidf::server
