#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "server/http/http2_session.hpp"

namespace sidf::server {

class Http2Client;

struct ClientRequest {
  Message message;
  Duration timeout;
  /// Exactly one of these two is called, and never from inside Http2Client::send.
  std::function<void(int status, Message response)> on_response;
  std::function<void(std::string_view reason)> on_failure;
  /// This is asked before each piece of the response is kept. False fails the request.
  std::function<bool(std::size_t size)> may_keep;
};

/// A request on its way: first in the client's queue, and then on a connection until its HTTP/2 stream closes.
struct ClientStream {
  ClientRequest request;
  Clock::time_point deadline;
  /// How often a server has turned the request away without taking others in its place.
  int refusals = 0;
  OutgoingBody outgoing;
  /// Its HEADERS frame has left nghttp2, so the server may have processed it.
  bool written = false;
  bool cancelled = false;
  /// Its callback has been called. Whatever the server still sends for it is discarded.
  bool ended = false;
  /// nghttp2 has been told to reset the stream.
  bool reset = false;
  int status = 0;
  bool head_complete = false;
  std::size_t header_size = 0;
  Message response;

  /// Marks the stream as ended, and moves the request out so that its callback can be called. Whoever sent the request
  /// may be gone after that call, so the stream never uses the request again.
  ClientRequest end();
};

/// One connection of an Http2Client, from resolving the name to closing.
class ClientConnection final : public Http2Session {
 public:
  explicit ClientConnection(Http2Client& client);

  /// Whether it takes requests, or will once it is greeted. After a GOAWAY it only finishes those that it has.
  bool live() const;
  /// Whether a sweep has found the server's SETTINGS, and no GOAWAY after them.
  bool greeted() const { return greeted_; }
  /// For how long the server has owed a greeting, an answer or a PING's reply, and has sent nothing at all.
  Duration silence(Clock::time_point now) const { return owed_since_ ? now - *owed_since_ : Duration(); }
  bool silent(Clock::time_point now) const { return silence(now) > std::chrono::seconds(2); }
  bool has_room() const;
  /// Whether anyone still waits for an answer on this connection.
  bool has_requests() const;

  void submit(std::unique_ptr<ClientStream> stream);
  /// Fails the requests that are overdue, resets streams that nobody wants, and sends a PING if one is due.
  void sweep(Clock::time_point now);
  using Http2Session::close;

 private:
  void on_connected(FileDescriptor socket, std::string_view failure, std::string address);
  void track_silence(Clock::time_point now);
  void reset_unwanted(Clock::time_point now);
  /// Null if the stream is closed, or its request has ended.
  ClientStream* waiting(std::int32_t id) const;
  /// Whether there is room for `size` more octets of the answer. If not, the request fails.
  bool keep(ClientStream& stream, std::size_t size);
  void retry_or_fail(std::int32_t id, std::unique_ptr<ClientStream> stream, bool unprocessed, std::string_view reason);

  bool on_established() override;
  void on_closed(std::string_view reason) override;
  void on_header(const nghttp2_frame& frame, HeaderView header) override;
  void on_data(std::int32_t id, std::string_view data) override;
  void on_frame(const nghttp2_frame& frame) override;
  void on_frame_sent(const nghttp2_frame& frame) override;
  void on_stream_closed(std::int32_t id, std::uint32_t error_code) override;

  Http2Client& client_;
  std::optional<Connector> connector_;
  /// The server's IP address. It is empty until the socket is connected.
  std::string address_;
  std::map<std::int32_t, std::unique_ptr<ClientStream>> streams_;
  bool settings_received_ = false;
  bool greeted_ = false;
  /// Whether the server has answered a request here.
  bool served_ = false;
  /// Whether this side has decided to put no more requests here.
  bool retired_ = false;
  /// The last stream that the server's GOAWAY accepts, or 0.
  std::int32_t last_accepted_ = 0;
  /// What `octets_read` gave at the last sweep.
  std::uint64_t octets_heard_ = 0;
  /// When the silence began. It is unset while the server owes nothing.
  std::optional<Clock::time_point> owed_since_;
  Clock::time_point next_ping_at_;
  Clock::time_point next_resets_at_;
};

}  // namespace sidf::server
