#pragma once

#include <sys/socket.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// `parse` and `resolve` throw SetupError for text that they cannot use.
namespace sidf::server {

/// A name or an IP address, without brackets, and a port.
struct HostPort {
  std::string host;
  std::uint16_t port = 0;

  static HostPort parse(std::string_view text, std::optional<std::uint16_t> default_port = std::nullopt);

  /// This is AF_INET or AF_INET6 for an IP address, and AF_UNSPEC for a name.
  int family() const;
  /// Whether 3GPP's schemas take the host for an FQDN. They take `sidf.example.com`, but not `sidf` or `my_sidf.lab1`.
  bool is_fully_qualified() const;
  /// The same, with an IPv6 address written as RFC 5952 asks, and `::ffff:10.0.0.1` as `10.0.0.1`.
  HostPort canonical() const;
  std::string text() const;
  bool operator==(const HostPort&) const = default;
};

/// A server to call: `http://host:port` or `https://host:port`.
struct Origin {
  HostPort server;
  bool tls = false;

  static Origin parse(std::string_view url);

  std::string_view scheme() const { return tls ? "https" : "http"; }
  std::string text() const;
  bool operator==(const Origin&) const = default;
};

/// An address to listen on.
class SocketAddress {
 public:
  /// A name is resolved now, so the guards judge the address that will be bound.
  static SocketAddress resolve(std::string_view text);
  static SocketAddress local_to(int socket);
  static SocketAddress peer_of(int socket);

  const sockaddr* data() const { return reinterpret_cast<const sockaddr*>(&storage_); }
  socklen_t size() const { return size_; }

  HostPort host_port() const;
  std::string text() const { return host_port().text(); }
  bool is_loopback() const;
  bool is_wildcard() const;
  /// Whether listening on both addresses would fail, as with `0.0.0.0:80` and `127.0.0.1:80`.
  bool overlaps(const SocketAddress& other) const;
  bool operator==(const SocketAddress& other) const { return host_port() == other.host_port(); }

 private:
  sockaddr_storage storage_{};
  socklen_t size_ = sizeof storage_;
};

}  // namespace sidf::server
