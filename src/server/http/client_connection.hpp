#pragma once

#include <map>
#include <memory>
#include <optional>

#include "server/http/http2_client.hpp"
#include "server/http/http2_session.hpp"

namespace sidf::server {

/// A request of an Http2Client, from send to its callback.
struct ClientStream {
  ClientRequest request;
  Clock::time_point deadline;
  /// How often a server turned it away without taking others in its place.
  int refusals = 0;
  ClientConnection* connection = nullptr;
  std::int32_t id = 0;
  OutgoingBody outgoing;
  std::uint64_t octets_read_before = 0;
  bool written = false;
  bool cancelled = false;
  bool reported = false;
  int status = 0;
  bool head_complete = false;
  std::size_t header_size = 0;
  Message response;

  Duration age(Clock::time_point now) const { return now - (deadline - request.timeout); }
};

class ClientConnection final : public Http2Session {
 public:
  explicit ClientConnection(Http2Client& client);

  bool takes_requests() const;
  std::size_t in_flight() const { return streams_.size(); }

  void submit(std::unique_ptr<ClientStream> stream);
  void cancel(ClientStream& stream);
  /// Fails the requests that are past their deadline, and watches for silence.
  void expire(Clock::time_point now);

 private:
  /// Null once the stream's callback was called.
  ClientStream* waiting(std::int32_t id) const;
  bool ignores_ping(Clock::time_point now);
  bool keep(ClientStream& stream, std::size_t size);
  void reset(const ClientStream& stream);
  void abort(ClientStream& stream, std::string_view reason);
  void retry_or_fail(std::unique_ptr<ClientStream> stream, bool unprocessed, std::string_view reason);

  bool on_established() override;
  void on_closed(std::string_view reason) override;
  void on_header(const nghttp2_frame& frame, HeaderView header) override;
  void on_data(std::int32_t id, std::string_view data) override;
  void on_frame(const nghttp2_frame& frame) override;
  void on_frame_sent(const nghttp2_frame& frame) override;
  void on_stream_closed(std::int32_t id, std::uint32_t error_code) override;

  Http2Client& client_;
  std::optional<Connector> connector_;
  std::map<std::int32_t, std::unique_ptr<ClientStream>> streams_;
  bool retired_ = false;
  int resets_ = 0;
  std::uint64_t octets_heard_ = 0;
  /// Both are empty until the socket is connected, and the second until the silence has earned a PING.
  std::optional<Clock::time_point> heard_at_;
  std::optional<Clock::time_point> pinged_at_;
  /// The last stream that the server's GOAWAY accepts.
  std::int32_t last_accepted_ = 0;
};

}  // namespace sidf::server
