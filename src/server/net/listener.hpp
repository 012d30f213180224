#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "server/net/event_loop.hpp"

namespace sidf::server {

/// The ports that sidf can listen on.
enum class ListenerKind : std::uint8_t {
  /// sidf's own API, over HTTP/2.
  sbi,
  /// The proxy in front of a UDM, over HTTP/2.
  gateway,
  /// Probes, metrics and the inspector page, over HTTP/1.1.
  ops,
};

/// The name that the configuration, the log, the metrics and the audit trail all use.
constexpr std::string_view name_of(ListenerKind listener) {
  switch (listener) {
    case ListenerKind::sbi: return "sbi";
    case ListenerKind::gateway: return "gateway";
    case ListenerKind::ops: break;
  }
  return "ops";
}

/// The configuration's `limits` section.
struct Limits {
  /// How many connections each HTTP/2 listener serves at once.
  std::size_t connections = 1024;
  /// How many requests each connection may have open at once.
  std::size_t streams = 4096;
  /// How many SUCIs may wait to be opened on each worker.
  std::size_t queue = 2048;
  /// A request gets this long three times: to arrive, to be worked on, and for the caller to read its answer.
  Duration request_timeout = std::chrono::seconds(10);
  /// How long a connection without requests stays open.
  Duration idle_timeout = std::chrono::seconds(300);

  bool operator==(const Limits&) const = default;
};

/// A listening socket. It accepts TCP connections, and hands them over as non-blocking sockets.
class Listener {
 public:
  using Accepted = std::function<void(FileDescriptor)>;

  /// Throws SetupError if the address cannot be bound.
  Listener(EventLoop& loop, const SocketAddress& address, Accepted accepted);

  /// The address that was bound. If port 0 was asked for, this has the port that the system chose.
  const SocketAddress& address() const { return address_; }

  /// Stops listening. It first accepts the connections in the kernel's backlog, since closing would reset them.
  void close();

 private:
  void on_readable();
  /// Accepts up to `most` connections. Returns false if the process has run out of descriptors or memory.
  bool accept_waiting(int most);

  Accepted accepted_;
  std::optional<Watch> watch_;
  Timer retry_;
  SocketAddress address_;
};

}  // namespace sidf::server
