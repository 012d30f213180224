#include "server/net/listener.hpp"

#include <netinet/in.h>

#include <cerrno>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/log.hpp"

namespace sidf::server {
namespace {

FileDescriptor bind_and_listen(const SocketAddress& address) {
  const int family = address.data()->sa_family;
  FileDescriptor listening(::socket(family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  const int on = 1;
  const int off = 0;
  if (!listening || setsockopt(listening.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
      (family == AF_INET6 && setsockopt(listening.get(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off) != 0) ||
      ::bind(listening.get(), address.data(), address.size()) != 0 || ::listen(listening.get(), SOMAXCONN) != 0) {
    const std::string reason = system_error_text();
    throw SetupError("cannot listen on ", address.text(), ": ", reason);
  }
  return listening;
}

}  // namespace

Listener::Listener(EventLoop& loop, const SocketAddress& address, Accepted accepted)
    : accepted_(std::move(accepted)),
      watch_(std::in_place, loop, bind_and_listen(address)),
      retry_(loop),
      address_(SocketAddress::local_to(watch_->fd())) {
  watch_->when_readable([this] { on_readable(); });
}

void Listener::close() {
  if (watch_) accept_waiting(SOMAXCONN);
  retry_.cancel();
  watch_.reset();
}

void Listener::on_readable() {
  constexpr int connections_per_turn = 64;
  if (accept_waiting(connections_per_turn)) return watch_->when_readable([this] { on_readable(); });
  // The socket stays readable, so waiting on it would spin.
  retry_.start(std::chrono::milliseconds(50), [this] { on_readable(); });
}

bool Listener::accept_waiting(int most) {
  static log::Throttle shortages;
  while (most-- > 0) {
    FileDescriptor connection(::accept4(watch_->fd(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (connection) {
      accepted_(std::move(connection));
    } else if (errno == EAGAIN) {
      break;
    } else if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
      const std::string reason = system_error_text();
      shortages.write(log::Level::warn, [&] { return concat("cannot accept on ", address_.text(), ": ", reason); });
      return false;
    }
  }
  return true;
}

}  // namespace sidf::server
