#pragma once

#include <functional>
#include <list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/http/client_connection.hpp"

namespace sidf::server {

/// Calls one HTTP/2 server, from one thread.
///
/// Requests wait in a queue until the *current* connection has a free stream. A connection becomes the current one only
/// after the server has greeted it with SETTINGS, so no request is lost to an address that does not speak HTTP/2.
///
/// If the current connection falls silent, the path may be dead or the server may only be slow. So its requests keep
/// their whole timeout, while a second connection is opened, which becomes the current one once it is greeted. The
/// first is closed when its requests have ended.
///
/// A request is sent again only if the server cannot have processed it: it was never written, or the server says so.
class Http2Client {
 public:
  /// The reason that a cancelled request fails with. Unlike the other reasons, it says nothing about the server.
  static constexpr std::string_view cancelled = "the request was cancelled";
  /// The most sockets that a client has open. Two may take requests, and the rest finish theirs after a GOAWAY.
  static constexpr std::size_t most_connections = 32;

  /// `tls` gives the context for each new connection to an https origin. A `ping_interval` of zero sends no PINGs.
  Http2Client(EventLoop& loop, Origin origin, std::function<SharedTls()> tls, Duration ping_interval);

  const Origin& origin() const { return origin_; }
  /// The number of requests whose callback is yet to come.
  std::size_t in_flight() const { return in_flight_; }

  /// The result is for `cancel`, and is valid until the request's callback.
  ClientStream& send(ClientRequest request);
  /// Says that the answer is no longer wanted. The request's callback still comes, but not from inside this call.
  void cancel(ClientStream& stream);

  /// Keeps a connection open even without requests, until the server next answers one. If the server cannot be reached
  /// in that time and then can be again, `on_return` is called. A server that greets connections all along while it
  /// answers no request has not returned.
  void await_return(Task on_return);

 private:
  friend class ClientConnection;

  using Streams = std::list<std::unique_ptr<ClientStream>>;

  // These are for the connections.
  void succeed(ClientStream& stream);
  void fail(ClientStream& stream, std::string_view reason);
  /// Fails the request if it was cancelled or is past its deadline, and says whether it did.
  bool fail_if_overdue(ClientStream& stream, Clock::time_point now);
  /// Queues a request again that the server has not processed, unless it has been turned away too often.
  void retry(std::unique_ptr<ClientStream> stream, std::string_view reason);
  void on_greeted();
  void on_attempt_failed(bool connected, std::string_view reason);
  /// Has the connections that follow try the name's other addresses before this one.
  void distrust(const std::string& address);
  /// Moves queued requests to the current connection, as far as it has room. Running out of memory here would lose a
  /// request without its callback, so that ends the process.
  void hand_out() noexcept;
  void sweep_soon();

  /// Runs ten times a second while there is anything to watch. Only this opens, chooses and drops connections.
  void sweep();
  void choose_current(Clock::time_point now);
  void close_unneeded(Clock::time_point now);
  bool needs_another_connection(Clock::time_point now) const;
  std::size_t count_live() const;

  EventLoop& loop_;
  Origin origin_;
  std::function<SharedTls()> tls_;
  Duration ping_interval_;
  Streams queue_;
  std::size_t in_flight_ = 0;
  /// For how long in all any request has been waiting since the server last answered one. It adds up over requests,
  /// because each caller may give up after a moment.
  Duration waited_in_vain_{};
  Clock::time_point waiting_counted_until_;
  /// From the oldest to the newest.
  std::vector<std::unique_ptr<ClientConnection>> connections_;
  ClientConnection* current_ = nullptr;
  /// The addresses that have let a connection down, with the latest at the end.
  std::vector<std::string> distrusted_;
  /// A connection that no request is queued for is not opened before this time.
  Clock::time_point next_attempt_at_;
  /// Set when a connection ends before its greeting, and cleared by the next greeting or answer.
  bool unreachable_ = false;
  Task on_return_;
  Timer sweep_timer_;
  bool sweep_is_due_ = false;
};

}  // namespace sidf::server
