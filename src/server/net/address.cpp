#include "server/net/address.hpp"

#include <arpa/inet.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "base/errors.hpp"
#include "base/handle.hpp"

namespace sidf::server {

HostPort HostPort::parse(std::string_view text, std::optional<std::uint16_t> default_port) {
  const bool bracketed = text.starts_with('[');
  const std::size_t host_end = bracketed ? text.find(']') : std::min(text.find(':'), text.size());
  if (host_end != std::string_view::npos) {
    HostPort result{std::string(bracketed ? text.substr(1, host_end - 1) : text.substr(0, host_end))};
    std::string_view rest = text.substr(host_end + (bracketed ? 1 : 0));
    std::optional<std::uint64_t> port = default_port;
    if (!rest.empty()) port = consume_prefix(rest, ":") ? parse_decimal(rest, 65535) : std::nullopt;
    const bool is_name = !result.host.empty() && std::all_of(result.host.begin(), result.host.end(), [](char c) {
      return is_alphanumeric(c) || c == '.' || c == '-' || c == '_';
    });
    if (port && (bracketed ? result.family() == AF_INET6 : is_name)) {
      result.port = static_cast<std::uint16_t>(*port);
      return result;
    }
  }
  throw SetupError("must be an address and a port, such as 127.0.0.1:7777 or [::1]:7777");
}

int HostPort::family() const {
  in6_addr ignored{};
  for (const int candidate : {AF_INET, AF_INET6}) {
    if (inet_pton(candidate, host.c_str(), &ignored) == 1) return candidate;
  }
  return AF_UNSPEC;
}

bool HostPort::is_fully_qualified() const {
  std::string_view rest = host;
  if (rest.ends_with('.')) rest.remove_suffix(1);
  if (host.size() > 253 || rest.ends_with('.') || rest.find('.') == std::string_view::npos) return false;
  std::string_view label;
  while (!rest.empty()) {
    label = consume_until(rest, '.');
    if (label.empty() || label.size() > 63 || label.starts_with('-') || label.ends_with('-') ||
        label.find('_') != std::string_view::npos)
      return false;
  }
  return label.size() >= 2 && label.find_first_of("0123456789-") == std::string_view::npos;
}

HostPort HostPort::canonical() const {
  in6_addr address{};
  if (inet_pton(AF_INET6, host.substr(0, host.find('%')).c_str(), &address) != 1) return *this;
  std::array<char, INET6_ADDRSTRLEN> buffer{};
  std::string_view written = inet_ntop(AF_INET6, &address, buffer.data(), buffer.size());
  if (written.find('.') != std::string_view::npos) consume_prefix(written, "::ffff:");
  return {std::string(written), port};
}

std::string HostPort::text() const {
  return host.find(':') == std::string::npos ? concat(host, ":", port) : concat("[", host, "]:", port);
}

Origin Origin::parse(std::string_view url) {
  const bool tls = consume_prefix(url, "https://");
  if (url.ends_with('/')) url.remove_suffix(1);
  if ((!tls && !consume_prefix(url, "http://")) || url.find_first_of("/?#@") != std::string_view::npos) {
    throw SetupError("must be http://host:port or https://host:port, with no path");
  }
  return {HostPort::parse(url, tls ? 443 : 80), tls};
}

std::string Origin::text() const { return concat(scheme(), "://", server.text()); }

SocketAddress SocketAddress::resolve(std::string_view text) {
  const HostPort wanted = HostPort::parse(text);
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (const int status = getaddrinfo(wanted.host.c_str(), std::to_string(wanted.port).c_str(), &hints, &found);
      status != 0) {
    throw SetupError("the name ", wanted.host, " cannot be resolved: ", gai_strerror(status));
  }
  const Handle<addrinfo, freeaddrinfo> list(found);
  // A name with both kinds of address, such as localhost, is most often called over IPv4.
  for (addrinfo* entry = list.get(); entry != nullptr && found->ai_family != AF_INET; entry = entry->ai_next) {
    if (entry->ai_family == AF_INET) found = entry;
  }
  SocketAddress address;
  std::memcpy(&address.storage_, found->ai_addr, found->ai_addrlen);
  address.size_ = found->ai_addrlen;
  return address;
}

SocketAddress SocketAddress::local_to(int socket) {
  SocketAddress address;
  getsockname(socket, reinterpret_cast<sockaddr*>(&address.storage_), &address.size_);
  return address;
}

SocketAddress SocketAddress::peer_of(int socket) {
  SocketAddress address;
  getpeername(socket, reinterpret_cast<sockaddr*>(&address.storage_), &address.size_);
  return address;
}

HostPort SocketAddress::host_port() const {
  std::array<char, 64> host{};
  std::array<char, 8> port{};
  if (getnameinfo(data(), size_, host.data(), host.size(), port.data(), port.size(), NI_NUMERICHOST | NI_NUMERICSERV) !=
      0)
    return {"unknown"};
  return {host.data(), static_cast<std::uint16_t>(parse_decimal(port.data(), 65535).value_or(0))};
}

bool SocketAddress::is_loopback() const {
  const std::string host = host_port().host;
  return host == "::1" || host.starts_with("127.") || host.starts_with("::ffff:127.");
}

bool SocketAddress::is_wildcard() const {
  const std::string host = host_port().host;
  return host == "0.0.0.0" || host == "::";
}

bool SocketAddress::overlaps(const SocketAddress& other) const {
  const HostPort mine = host_port();
  const HostPort theirs = other.host_port();
  if (mine.port == 0 || mine.port != theirs.port) return false;
  if (mine.host == theirs.host || mine.host == "::" || theirs.host == "::") return true;
  return mine.family() == theirs.family() && (is_wildcard() || other.is_wildcard());
}

}  // namespace sidf::server
