#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/handle.hpp"

namespace sidf::test {

using namespace std::chrono_literals;

/// How long a test waits for what should happen at once. It only ends a hang, and measures nothing.
constexpr auto patience = 30s;

/// Connects to loopback; throws if that fails.
FileDescriptor connect_to(std::uint16_t port, bool ipv6 = false);

/// On 127.0.0.`host`. Port 0 picks a free one.
FileDescriptor listen_on(std::uint16_t port, std::uint8_t host = 1);
std::uint16_t port_of(const FileDescriptor& socket);

/// A loopback port that is held for a server yet to start: it refuses connections, and the system gives it to no one
/// else, but a listener with SO_REUSEADDR may bind it.
class ReservedPort {
 public:
  ReservedPort();
  std::uint16_t number() const { return port_of(socket_); }

 private:
  FileDescriptor socket_;
};

/// A listener on 127.0.0.`host` whose backlog is full, so that SYNs to it are dropped.
class FullListener {
 public:
  FullListener(std::uint16_t port, std::uint8_t host);

 private:
  FileDescriptor socket_;
  std::vector<FileDescriptor> waiting_;
};

/// A client that sends octets as they are.
class RawClient {
 public:
  explicit RawClient(std::uint16_t port) : socket_(connect_to(port)) {}

  /// False if the peer closed, or took nothing for `wait`.
  bool send(std::string_view octets, std::chrono::milliseconds wait = patience);
  /// What arrives until `text` has, or with an empty `text` until the peer closes. Throws if neither happens.
  std::string read_until(std::string_view text = {});

 private:
  FileDescriptor socket_;
};

}  // namespace sidf::test
