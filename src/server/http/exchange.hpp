#pragma once

#include <span>
#include <string>
#include <string_view>

#include "server/http/http2_session.hpp"
#include "server/http/response.hpp"

namespace sidf::server {

class ServerConnection;

/// One request and its answer on an HTTP/2 server. A listener derives its own kind. The object lives until
/// the stream is closed and the request, if it was delivered, is released; then it is cleared and reused.
class Exchange {
 public:
  virtual ~Exchange() = default;

 protected:
  /// Trailers come here too, after on_head.
  virtual void on_header(HeaderView header) = 0;
  /// Must call accept_body or answer.
  virtual void on_head() = 0;
  /// The body is whole. Must lead to an answer and to release, now or later.
  virtual void on_request() = 0;
  /// The request passed a limit, at any stage. Must answer.
  virtual void on_refusal(Refusal refusal) = 0;
  /// The stream has closed between on_request and release. Must not release from here.
  virtual void on_abandoned() {}
  virtual void clear() = 0;

  void accept_body(std::size_t limit) { body_limit_ = limit; }
  std::string& body() { return body_; }

  /// `fields` start with `:status`. Does nothing if the exchange is settled.
  void respond(std::span<const nghttp2_nv> fields, const OutgoingBody& content);
  /// The object may be reused as soon as this is called.
  void release();
  /// Answered, or no longer wanted by the peer.
  bool settled() const { return answered_ || !stream_open_; }

  /// Counts memory against the connection until the exchange ends. False if there is no room.
  [[nodiscard]] bool reserve(std::size_t size);
  /// The same for memory that is already spent.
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
  bool held_ = false;
  bool answered_ = false;
  bool head_method_ = false;
  /// The caller sent `Expect: 100-continue`, and holds its body back until it is told to go on.
  bool expects_continue_ = false;
  std::optional<Refusal> head_refusal_;
  Clock::time_point since_;
  std::size_t charged_ = 0;
  std::size_t header_size_ = 0;
  std::size_t announced_size_ = 0;
  std::size_t received_size_ = 0;
  std::size_t body_limit_ = 0;
  std::size_t body_room_ = 0;
  std::string body_;
  OutgoingBody outgoing_;
};

}  // namespace sidf::server
