#include "server/net/channel.hpp"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <sys/ioctl.h>

#include <cerrno>

#include "base/file.hpp"
#include "base/log.hpp"
#include "base/text.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf::server {

Channel::Channel(EventLoop& loop, FileDescriptor socket, SharedTls tls, Ssl ssl)
    : watch_(loop, std::move(socket)), tls_(std::move(tls)), ssl_(std::move(ssl)) {
  const int on = 1;
  // Without a limit, the kernel would buffer megabytes of answers for a peer that never reads.
  const int most_unsent = 128 * 1024;
  fcntl(fd(), F_SETFL, O_NONBLOCK);
  setsockopt(fd(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  setsockopt(fd(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &most_unsent, sizeof most_unsent);
  if (ssl_) require_openssl(SSL_set_fd(ssl_.get(), fd()) == 1);
}

Channel::Status Channel::handshake() {
  if (!ssl_) return Status::done;
  ERR_clear_error();
  return tls_status(SSL_do_handshake(ssl_.get()));
}

Channel::Transfer Channel::read(MutableBytes buffer) {
  if (!ssl_) return plain_transfer(::recv(fd(), buffer.data(), buffer.size(), 0), Status::wants_read);
  ERR_clear_error();
  std::size_t size = 0;
  const Status status = tls_status(SSL_read_ex(ssl_.get(), buffer.data(), buffer.size(), &size));
  return {status, size};
}

Channel::Transfer Channel::write(ByteView data) {
  if (!ssl_) return plain_transfer(::send(fd(), data.data(), data.size(), MSG_NOSIGNAL), Status::wants_write);
  ERR_clear_error();
  std::size_t size = 0;
  const Status status = tls_status(SSL_write_ex(ssl_.get(), data.data(), data.size(), &size));
  return {status, size};
}

void Channel::finish_writing() {
  if (ssl_ && SSL_shutdown(ssl_.get()) < 0) ERR_clear_error();
  ssl_.reset();
  ::shutdown(fd(), SHUT_WR);
}

bool Channel::all_delivered() const {
  int unacknowledged = 0;
  return ::ioctl(fd(), TIOCOUTQ, &unacknowledged) == 0 && unacknowledged == 0;
}

void Channel::when_ready(Status status, Task task) {
  if (status == Status::wants_write) return watch_.when_writable(std::move(task));
  watch_.when_readable(std::move(task));
}

void Channel::when_more_input(Task task) {
  // What OpenSSL has read ahead no longer shows on the socket.
  if (ssl_ && SSL_has_pending(ssl_.get()) == 1) return watch_.soon(std::move(task));
  watch_.when_readable(std::move(task));
}

Channel::Status Channel::tls_status(int result) {
  if (result == 1) return Status::done;
  const int error = SSL_get_error(ssl_.get(), result);
  if (error == SSL_ERROR_WANT_READ) return Status::wants_read;
  if (error == SSL_ERROR_WANT_WRITE) return Status::wants_write;
  failure_ = error == SSL_ERROR_SSL ? "TLS: " + take_openssl_error() : "the peer closed the connection";
  if (const long verdict = SSL_get_verify_result(ssl_.get()); verdict != X509_V_OK)
    failure_ += concat(": ", X509_verify_cert_error_string(verdict));
  ERR_clear_error();
  return Status::closed;
}

Channel::Transfer Channel::plain_transfer(ssize_t result, Status if_blocked) {
  if (result > 0) return {Status::done, static_cast<std::size_t>(result)};
  if (result < 0 && (errno == EAGAIN || errno == EINTR)) return {if_blocked};
  failure_ = result == 0 ? "the peer closed the connection" : system_error_text();
  return {Status::closed};
}

bool report_if_tls_hello(int socket, std::string_view start) {
  if (!start.starts_with("\x16\x03")) return false;
  static log::Throttle hellos;
  hellos.write(log::Level::warn, [socket] {
    return concat("refused ", SocketAddress::peer_of(socket).text(), ": it sent a TLS hello, but ",
                  SocketAddress::local_to(socket).text(), " is a cleartext port; call it with http://");
  });
  return true;
}

}  // namespace sidf::server
