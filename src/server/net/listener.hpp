#pragma once

#include <functional>
#include <optional>

#include "server/net/event_loop.hpp"

namespace sidf::server {

/// Accepts TCP connections, as non-blocking sockets.
class Listener {
 public:
  using Accepted = std::function<void(FileDescriptor)>;

  /// Throws SetupError if the address cannot be bound.
  Listener(EventLoop& loop, const SocketAddress& address, Accepted accepted);

  /// With the port that the system chose, if it was given as 0.
  const SocketAddress& address() const { return address_; }

  /// Hands over the connections that are waiting, which closing would reset, and stops listening.
  void close();

 private:
  void on_readable();
  /// False if descriptors or memory ran out.
  bool accept_waiting(int most);

  Accepted accepted_;
  std::optional<Watch> watch_;
  Timer retry_;
  SocketAddress address_;
};

}  // namespace sidf::server
