#pragma once

#include <span>
#include <string>
#include <string_view>

#include "server/http/http2_session.hpp"
#include "server/http/response.hpp"

namespace sidf::server {

class ServerConnection;

/// One request and its answer on an HTTP/2 server. Each listener derives a class of its own, which gets the calls below
/// in order.
///
/// An exchange ends when its stream has closed and, if on_request was called, release has been called too. So the work
/// on a request never loses its object, even if the caller has gone. The object is then cleared, and used for another
/// request.
class Exchange {
 public:
  virtual ~Exchange() = default;

 protected:
  /// Gets each header. Trailers come here too, after on_head.
  virtual void on_header(HeaderView header) = 0;
  /// The headers are complete. This must either call accept_body or answer.
  virtual void on_head() = 0;
  /// The body is complete. This must lead to an answer and to release, now or later.
  virtual void on_request() = 0;
  /// The request has broken a limit, at any stage. This must answer.
  virtual void on_refusal(Refusal refusal) = 0;
  /// The stream has closed between on_request and release, so nobody waits for the answer. This must not call release.
  virtual void on_abandoned() {}
  virtual void clear() = 0;

  void accept_body(std::size_t limit) { body_limit_ = limit; }
  std::string& body() { return body_; }

  /// `fields` start with `:status`. Does nothing if the exchange is settled.
  void respond(std::span<const nghttp2_nv> fields, const OutgoingBody& content);
  /// Says that the work begun by on_request is over. The object may be reused at once, so do not touch it afterwards.
  void release();
  /// Whether the request is answered, or the peer no longer wants an answer.
  bool settled() const { return answered_ || !stream_open_; }

  /// Counts memory against the connection until the exchange ends. False if there is no room.
  [[nodiscard]] bool reserve(std::size_t size);
  /// Counts memory that is already allocated, even if there is no room.
  void charge(std::size_t size);

  ServerConnection& connection() const { return *connection_; }

 private:
  friend class ServerConnection;

  enum class Stage : std::uint8_t { head, body, delivered };

  void begin(ServerConnection& connection, std::int32_t stream);
  void take_header(HeaderView header);
  void end_head(bool body_follows);
  void take_data(std::string_view data);
  void end_request();
  void refuse(Refusal refusal);

  ServerConnection* connection_ = nullptr;
  std::size_t place_ = 0;  // in the connection's list
  std::int32_t stream_ = 0;
  Stage stage_ = Stage::head;
  bool stream_open_ = false;
  /// on_request was called, and release was not yet.
  bool held_ = false;
  bool answered_ = false;
  bool head_method_ = false;
  /// The caller sent `Expect: 100-continue`, and holds its body back until it is told to go on.
  bool expects_continue_ = false;
  /// A limit that was broken in the middle of the headers. The answer has to wait for their end.
  std::optional<Refusal> head_refusal_;
  /// When the current wait began: for the request to arrive, for the work on it, or for the peer to take the answer.
  Clock::time_point since_;
  std::size_t charged_ = 0;
  std::size_t header_size_ = 0;
  std::size_t announced_size_ = 0;
  std::size_t received_size_ = 0;
  std::size_t body_limit_ = 0;
  /// How much of `body_` is counted against the connection.
  std::size_t body_room_ = 0;
  std::string body_;
  OutgoingBody outgoing_;
};

}  // namespace sidf::server
