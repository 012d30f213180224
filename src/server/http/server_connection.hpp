#pragma once

#include <memory>
#include <vector>

#include "server/http/exchange.hpp"
#include "server/http/http2_session.hpp"

namespace sidf::server {

class Http2Server;

/// One client's HTTP/2 connection: its exchanges, its timeouts and its orderly end. A listener derives its own
/// kind to keep what it knows of the client.
class ServerConnection : public Http2Session {
 public:
  /// A `surplus` connection was accepted beyond the listener's limit. It is drained at the first sweep, so it lasts for
  /// one round of requests.
  ServerConnection(Http2Server& server, bool surplus);
  ~ServerConnection() override;

  bool surplus() const { return surplus_; }
  using Http2Session::reading_paused;
  void set_reading_paused(bool paused) {
    was_paused_ = true;
    Http2Session::set_reading_paused(paused);
  }

 protected:
  /// A class that overrides this must call it.
  bool on_established() override;

 private:
  friend class Exchange;
  friend class Http2Server;

  /// How far the orderly end has come: a first GOAWAY announces it, and a final one names the last request that counts.
  enum class Drain : std::uint8_t { no, announced, final };

  Clock::time_point now() const;
  void submit_response(std::int32_t stream, std::span<const nghttp2_nv> fields, OutgoingBody& content);
  void submit_continue(std::int32_t stream);
  void reset_stream(std::int32_t stream);
  void end_stream(Exchange& exchange);
  /// Gives an exchange that has ended back to the server.
  void retire(Exchange& exchange);
  Exchange* exchange_of(std::int32_t stream) const;

  /// Asks the peer to go elsewhere. The connection closes once its requests are answered.
  void drain();
  /// Drains because the service stops. Unlike drain, it does not wait long for an idle peer to respond.
  void stop();
  bool idle_since_stop() const;
  void send_final_goaway();
  /// Takes no more requests if a reload has removed the client's name or CA. Those that are under way are answered.
  void dismiss_unless_admitted();
  void check_timeouts();
  void check_idleness();
  /// Refuses or resets a request that has taken too long. Returns false if only closing the connection can end it.
  bool check_timeout(Exchange& exchange);

  std::string answer_to_other_protocols(ByteView start) const override;
  void on_closed(std::string_view reason) override;
  void on_frame_sent(const nghttp2_frame& frame) override;
  void on_begin_headers(const nghttp2_frame& frame) override;
  void on_header(const nghttp2_frame& frame, HeaderView header) override;
  void on_data(std::int32_t stream, std::string_view data) override;
  void on_frame(const nghttp2_frame& frame) override;
  void on_stream_closed(std::int32_t stream, std::uint32_t error_code) override;

  Http2Server& server_;
  bool surplus_;
  std::vector<std::unique_ptr<Exchange>> exchanges_;
  Drain drain_ = Drain::no;
  bool stopping_ = false;
  bool ping_after_goaway_ = false;
  /// Whether reading was paused at any time since the last sweep.
  bool was_paused_ = false;
  Clock::time_point drain_since_;
  /// When a request last ended.
  Clock::time_point active_at_;
  /// When the peer last took output, or none was waiting for it.
  Clock::time_point writable_at_;
  /// When reading was last paused.
  Clock::time_point paused_at_;
  /// The last sweep at which sidf had not yet closed its own side.
  Clock::time_point open_at_;
  /// octets_written() at an earlier sweep, to tell a slow reader from one that has stopped.
  std::uint64_t octets_written_before_ = 0;
};

}  // namespace sidf::server
