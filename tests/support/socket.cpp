#include "support/socket.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>

#include <array>
#include <stdexcept>

namespace sidf::test {
namespace {

sockaddr_in loopback(std::uint16_t port, std::uint8_t host = 1) {
  return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK - 1 + host)}};
}

FileDescriptor bound_to(std::uint16_t port, std::uint8_t host = 1) {
  FileDescriptor socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const int on = 1;
  const sockaddr_in address = loopback(port, host);
  setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (::bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
    throw std::runtime_error("cannot bind");
  return socket;
}

bool becomes_ready(int socket, short event, std::chrono::milliseconds wait) {
  pollfd waiting{socket, event, 0};
  return ::poll(&waiting, 1, static_cast<int>(wait.count())) > 0;
}

}  // namespace

FileDescriptor connect_to(std::uint16_t port, bool ipv6) {
  FileDescriptor socket(::socket(ipv6 ? AF_INET6 : AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in four = loopback(port);
  const sockaddr_in6 six{AF_INET6, htons(port), 0, in6addr_loopback};
  const auto* address = ipv6 ? reinterpret_cast<const sockaddr*>(&six) : reinterpret_cast<const sockaddr*>(&four);
  if (::connect(socket.get(), address, ipv6 ? sizeof six : sizeof four) != 0)
    throw std::runtime_error("cannot connect");
  const int on = 1;
  setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  return socket;
}

FileDescriptor listen_on(std::uint16_t port, std::uint8_t host) {
  FileDescriptor socket = bound_to(port, host);
  if (::listen(socket.get(), SOMAXCONN) != 0) throw std::runtime_error("cannot listen");
  return socket;
}

std::uint16_t port_of(const FileDescriptor& socket) {
  sockaddr_in address{};
  socklen_t size = sizeof address;
  getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin_port);
}

ReservedPort::ReservedPort() : socket_(bound_to(0)) {}

FullListener::FullListener(std::uint16_t port, std::uint8_t host) : socket_(bound_to(port, host)) {
  if (::listen(socket_.get(), 0) != 0) throw std::runtime_error("cannot listen");
  const sockaddr_in address = loopback(port, host);
  do {
    if (waiting_.size() > 64) throw std::runtime_error("the backlog does not fill");
    const int client = waiting_.emplace_back(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)).get();
    static_cast<void>(::connect(client, reinterpret_cast<const sockaddr*>(&address), sizeof address));
  } while (becomes_ready(waiting_.back().get(), POLLOUT, 100ms));
}

bool RawClient::send(std::string_view octets, std::chrono::milliseconds wait) {
  while (!octets.empty()) {
    if (!becomes_ready(socket_.get(), POLLOUT, wait)) return false;
    const ssize_t count = ::send(socket_.get(), octets.data(), octets.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count < 0 && errno != EAGAIN) return false;
    if (count > 0) octets.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

std::string RawClient::read_until(std::string_view text) {
  std::string received;
  std::array<char, 16384> block{};
  while (text.empty() || received.find(text) == std::string::npos) {
    if (!becomes_ready(socket_.get(), POLLIN, patience))
      throw std::runtime_error("the peer neither answered nor closed");
    const ssize_t count = ::recv(socket_.get(), block.data(), block.size(), 0);
    if (count <= 0) break;
    received.append(block.data(), static_cast<std::size_t>(count));
  }
  return received;
}

}  // namespace sidf::test
