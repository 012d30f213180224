#pragma once

#include <string>

#include "base/bytes.hpp"
#include "server/net/event_loop.hpp"
#include "server/net/tls.hpp"

namespace sidf::server {

/// A connected socket, with or without TLS. No call blocks, and it keeps no buffer of its own, so an idle
/// connection costs little.
class Channel {
 public:
  enum class Status : std::uint8_t { done, wants_read, wants_write, closed };

  struct Transfer {
    Status status;
    std::size_t size = 0;
  };

  /// `ssl` was made by `tls`, which is kept alive for it. Both are null for cleartext.
  Channel(EventLoop& loop, FileDescriptor socket, SharedTls tls, Ssl ssl);

  Status handshake();
  Transfer read(MutableBytes buffer);
  /// If this returns another status than `done`, the next write must start with the same octets, as OpenSSL demands.
  Transfer write(ByteView data);
  /// Tells the peer that nothing more will come.
  void finish_writing();
  /// Whether the peer's kernel has acknowledged all that was written.
  bool all_delivered() const;

  /// Runs `task` when it is worth repeating a call that returned `status`.
  void when_ready(Status status, Task task);
  /// Runs `task` when there may be more to read.
  void when_more_input(Task task);
  void soon(Task task) { watch_.soon(std::move(task)); }

  int fd() const { return watch_.fd(); }
  /// Null in cleartext, and after finish_writing.
  const SSL* ssl() const { return ssl_.get(); }
  /// Why a call returned `closed`.
  const std::string& failure() const { return failure_; }

 private:
  Status tls_status(int result);
  Transfer plain_transfer(ssize_t result, Status if_blocked);

  Watch watch_;
  SharedTls tls_;
  Ssl ssl_;
  std::string failure_;
};

/// `start` is what a peer first sent to a cleartext port. If that begins a TLS handshake, this logs the peer's mistake
/// and returns true.
bool report_if_tls_hello(int socket, std::string_view start);

}  // namespace sidf::server
