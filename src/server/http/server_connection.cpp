#include "server/http/server_connection.hpp"

#include <algorithm>
#include <array>

#include "base/log.hpp"
#include "base/text.hpp"
#include "server/http/http2_server.hpp"

namespace sidf::server {
namespace {

/// How long a peer gets to notice the end of a connection.
constexpr auto farewell = std::chrono::seconds(1);

std::array<nghttp2_settings_entry, 4> server_settings(const Limits& limits) {
  return {{{NGHTTP2_SETTINGS_MAX_CONCURRENT_STREAMS, static_cast<std::uint32_t>(limits.streams)},
           {NGHTTP2_SETTINGS_INITIAL_WINDOW_SIZE, 1 << 20},
           {NGHTTP2_SETTINGS_MAX_HEADER_LIST_SIZE, max_header_list_size},
           {NGHTTP2_SETTINGS_NO_RFC7540_PRIORITIES, 1}}};
}

}  // namespace

ServerConnection::ServerConnection(Http2Server& server, bool surplus)
    : Http2Session(Side::server, &server.listener().budget, server_settings(server.listener().limits)),
      server_(server),
      surplus_(surplus),
      active_at_(now()),
      writable_at_(now()),
      open_at_(now()) {}

ServerConnection::~ServerConnection() = default;

Clock::time_point ServerConnection::now() const { return server_.now(); }

Exchange* ServerConnection::exchange_of(std::int32_t stream) const {
  return static_cast<Exchange*>(nghttp2_session_get_stream_user_data(session(), stream));
}

void ServerConnection::on_begin_headers(const nghttp2_frame& frame) {
  // After the final GOAWAY nghttp2 ignores new requests, but only once that frame has been written.
  if (frame.headers.cat != NGHTTP2_HCAT_REQUEST || drain_ == Drain::final) return;
  if (write_blocked() && account().exhausted()) {
    // The peer does not read and its memory is used up, so a 503 would only add to what waits in memory.
    nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, frame.hd.stream_id, NGHTTP2_REFUSED_STREAM);
    return;
  }
  Exchange* exchange = exchanges_.emplace_back(server_.take_exchange()).get();
  exchange->place_ = exchanges_.size() - 1;
  exchange->begin(*this, frame.hd.stream_id);
  nghttp2_session_set_stream_user_data(session(), frame.hd.stream_id, exchange);
}

void ServerConnection::on_header(const nghttp2_frame& frame, HeaderView header) {
  if (Exchange* exchange = exchange_of(frame.hd.stream_id)) exchange->take_header(header);
}

void ServerConnection::on_data(std::int32_t stream, std::string_view data) {
  if (Exchange* exchange = exchange_of(stream)) exchange->take_data(data);
}

void ServerConnection::on_frame(const nghttp2_frame& frame) {
  const nghttp2_frame_hd& header = frame.hd;
  if (header.type == NGHTTP2_PING && (header.flags & NGHTTP2_FLAG_ACK) != 0 && drain_ == Drain::announced)
    send_final_goaway();
  if (header.type != NGHTTP2_HEADERS && header.type != NGHTTP2_DATA) return;
  Exchange* exchange = exchange_of(header.stream_id);
  if (exchange == nullptr) return;
  const bool ends_request = (header.flags & NGHTTP2_FLAG_END_STREAM) != 0;
  if (exchange->stage_ == Exchange::Stage::head) exchange->end_head(!ends_request);
  if (ends_request) exchange->end_request();
}

void ServerConnection::on_stream_closed(std::int32_t stream, std::uint32_t /*error_code*/) {
  if (Exchange* exchange = exchange_of(stream)) end_stream(*exchange);
}

void ServerConnection::end_stream(Exchange& exchange) {
  exchange.stream_open_ = false;
  if (exchange.held_) return exchange.on_abandoned();
  retire(exchange);
}

std::string ServerConnection::answer_to_other_protocols(ByteView start) const {
  report_if_tls_hello(channel().fd(), as_text(start));
  return server_.listener().closing_http1_text(Refusal::http1_on_http2_port);
}

void ServerConnection::on_closed(std::string_view reason) {
  static log::Throttle handshake_failures;
  if (!established() && reason.starts_with("TLS")) {
    handshake_failures.write(log::Level::warn, [&] {
      return concat("refused ", SocketAddress::peer_of(channel().fd()).text(), ": ", reason);
    });
  }
  static log::Throttle endings;
  endings.write(log::Level::debug, [&] { return concat("a connection ended: ", reason); });
  if (exchanges_.empty()) return server_.remove(*this);
  for (std::size_t place = exchanges_.size(); place-- > 0;) end_stream(*exchanges_[place]);
}

void ServerConnection::submit_response(std::int32_t stream, std::span<const nghttp2_nv> fields, OutgoingBody& content) {
  const nghttp2_data_provider provider = content.provider();
  if (nghttp2_submit_response(session(), stream, fields.data(), fields.size(), content.empty() ? nullptr : &provider) !=
      0)
    reset_stream(stream);
  flush_soon();
}

void ServerConnection::submit_continue(std::int32_t stream) {
  const nghttp2_nv status = to_field(":status", "100");
  nghttp2_submit_headers(session(), NGHTTP2_FLAG_NONE, stream, nullptr, &status, 1, nullptr);
  flush_soon();
}

void ServerConnection::reset_stream(std::int32_t stream) {
  const bool answer_sent = nghttp2_session_get_stream_local_close(session(), stream) == 1;
  nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, stream, answer_sent ? NGHTTP2_NO_ERROR : NGHTTP2_CANCEL);
  flush_soon();
}

void ServerConnection::retire(Exchange& exchange) {
  account().release(exchange.charged_);
  active_at_ = now();
  const std::size_t place = exchange.place_;
  std::swap(exchanges_[place], exchanges_.back());
  exchanges_[place]->place_ = place;
  exchange.clear();
  server_.recycle(std::move(exchanges_.back()), std::max(exchange.charged_, exchange.received_size_));
  exchanges_.pop_back();
  if (closed() && exchanges_.empty()) server_.remove(*this);
}

// The first GOAWAY refuses nothing. Once the PING behind it is answered, every request that crossed it has
// arrived, and the second names the last of them (RFC 9113 6.8).
void ServerConnection::drain() {
  if (closed() || drain_ != Drain::no) return;
  drain_ = Drain::announced;
  drain_since_ = now();
  nghttp2_submit_shutdown_notice(session());
  ping_after_goaway_ = true;
  flush_soon();
}

void ServerConnection::stop() {
  stopping_ = true;
  drain();
}

// libcurl, and so Open5GS, does not read a connection that it is not using, so it answers neither the PING nor the FIN.
// A stop would wait for both in vain. But once the peer's kernel has acknowledged the GOAWAY and no request has come
// for a moment, none is on its way.
bool ServerConnection::idle_since_stop() const {
  constexpr auto two_sweeps = std::chrono::milliseconds(150);
  return stopping_ && exchanges_.empty() && now() - std::max({drain_since_, active_at_, paused_at_}) > two_sweeps &&
         !write_blocked() && channel().all_delivered();
}

void ServerConnection::on_frame_sent(const nghttp2_frame& frame) {
  // The stream of a request that was refused early stays open until all of its body has come. When memory is short, it
  // is reset as soon as the answer is out.
  const bool ends_answer = frame.hd.type == NGHTTP2_DATA && (frame.hd.flags & NGHTTP2_FLAG_END_STREAM) != 0;
  if (ends_answer && account().exhausted() &&
      nghttp2_session_get_stream_remote_close(session(), frame.hd.stream_id) == 0) {
    nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, frame.hd.stream_id, NGHTTP2_NO_ERROR);
  }
  // The PING has to follow the GOAWAY. nghttp2 sends a PING ahead of all else that is queued, so it is submitted only
  // now.
  if (frame.hd.type == NGHTTP2_GOAWAY && std::exchange(ping_after_goaway_, false))
    nghttp2_submit_ping(session(), NGHTTP2_FLAG_NONE, nullptr);
}

void ServerConnection::send_final_goaway() {
  drain_ = Drain::final;
  nghttp2_submit_goaway(session(), NGHTTP2_FLAG_NONE, nghttp2_session_get_last_proc_stream_id(session()),
                        NGHTTP2_NO_ERROR, nullptr, 0);
  flush_soon();
}

bool ServerConnection::on_established() {
  dismiss_unless_admitted();  // a reload may have come in the middle of the handshake
  return true;
}

void ServerConnection::dismiss_unless_admitted() {
  if (closed() || drain_ == Drain::final || channel().ssl() == nullptr) return;
  const auto objection = server_.tls_->objection_to(*channel().ssl());
  if (!objection) return;
  static log::Throttle dismissals;
  dismissals.write(log::Level::warn, [&] {
    return concat("ending the connection of ", SocketAddress::peer_of(channel().fd()).text(), " (",
                  peer_names(*channel().ssl()).main,
                  "), since client_ca and client_names no longer admit it: ", *objection);
  });
  send_final_goaway();
}

void ServerConnection::check_timeouts() {
  if (closed()) return;
  if (!lingering()) open_at_ = now();
  if (lingering() && idle_since_stop()) return close("the peer is idle, and the service is stopping");
  if (lingering()) return now() - open_at_ > farewell ? close("the peer did not close") : void();

  const Duration timeout = server_.listener().limits.request_timeout;
  if (!write_blocked() || std::exchange(octets_written_before_, octets_written()) != octets_written())
    writable_at_ = now();
  if (now() - writable_at_ > timeout) return close("the peer does not read");
  // Time in which sidf did not read does not count towards the peer's timeouts.
  if (std::exchange(was_paused_, false) || reading_paused()) paused_at_ = now();
  if (!preface_received()) {
    const Duration patience = surplus_ || drain_ != Drain::no ? farewell : timeout;
    return now() - active_at_ > patience ? close("the peer did not start HTTP/2") : void();
  }
  for (const auto& exchange : exchanges_) {
    if (!check_timeout(*exchange)) return close("the peer stopped inside a header block");
  }
  check_idleness();
}

bool ServerConnection::check_timeout(Exchange& exchange) {
  if (!exchange.stream_open_) return true;
  const Http2Listener& listener = server_.listener();
  if (exchange.stage_ == Exchange::Stage::delivered && !exchange.answered_) {
    if (now() - exchange.since_ > listener.work_timeout) exchange.refuse(Refusal::overloaded);
    return true;
  }
  if (now() - std::max(exchange.since_, paused_at_) <= listener.limits.request_timeout) return true;
  if (exchange.stage_ == Exchange::Stage::head) return false;
  if (exchange.answered_) {
    reset_stream(exchange.stream_);
    exchange.since_ = now();
  } else {
    exchange.refuse(Refusal::timed_out);
    exchange.since_ = {};  // the next check resets the stream
  }
  return true;
}

void ServerConnection::check_idleness() {
  const Http2Listener& listener = server_.listener();
  // At the limit, idle connections make room sooner.
  const bool crowded = listener.connections >= listener.limits.connections;
  const Duration idle_limit =
      crowded ? std::min(listener.limits.idle_timeout, listener.limits.request_timeout) : listener.limits.idle_timeout;
  if (surplus_ || (exchanges_.empty() && now() - active_at_ > idle_limit)) drain();
  if (drain_ == Drain::announced && (now() - std::max(drain_since_, paused_at_) > farewell || idle_since_stop()))
    send_final_goaway();
}

}  // namespace sidf::server
