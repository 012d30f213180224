#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string_view>

#include "base/handle.hpp"
#include "server/net/address.hpp"

// Asio behind a few classes, so that one file compiles it. An object that belongs to a loop is used on that
// loop's thread only, and no task of it runs once it is gone.
namespace sidf::server {

using Task = std::function<void()>;
using Clock = std::chrono::steady_clock;
using Duration = Clock::duration;

class EventLoop {
 public:
  struct State;

  EventLoop();
  ~EventLoop();

  /// Runs until stop. A task that throws is logged, and the loop goes on.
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

  /// Replaces the task that is waiting.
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
  /// Runs `task` after what is ready now.
  void soon(Task task);

 private:
  struct State;
  int fd_;
  std::shared_ptr<State> state_;
};

/// Resolves a name and opens a TCP connection, without blocking the loop. An address that does not answer soon
/// gets the next as a rival, and the first to connect wins (RFC 8305).
class Connector {
 public:
  /// Gets a connected socket, or none and the reason.
  using Done = std::function<void(FileDescriptor, std::string_view)>;

  /// The addresses are tried from the one at `first`, counted round.
  Connector(EventLoop& loop, const HostPort& server, std::size_t first, Done done);
  ~Connector();  // NOLINT(bugprone-exception-escape)

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace sidf::server
