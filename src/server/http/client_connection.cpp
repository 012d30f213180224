#include "server/http/client_connection.hpp"

#include <algorithm>
#include <array>
#include <new>

#include "base/text.hpp"

namespace sidf::server {
namespace {

constexpr std::array<nghttp2_settings_entry, 2> client_settings = {
    {{NGHTTP2_SETTINGS_ENABLE_PUSH, 0}, {NGHTTP2_SETTINGS_INITIAL_WINDOW_SIZE, 1 << 20}}};
constexpr int most_refusals = 3;
// nginx, Envoy and Go's server object only to thousands of PINGs, and free5GC's own client pings after one second.
constexpr Duration quiet_before_ping = std::chrono::seconds(2);
constexpr Duration longest_silence = 2 * quiet_before_ping;
/// Servers end a connection that has had many resets, and the other requests on it, so it takes no more after these.
constexpr int most_resets = 200;

/// The callbacks' owner may be gone after this, so nothing of the request is used again.
ClientRequest take_request(ClientStream& stream) {
  stream.reported = true;
  stream.outgoing.withdrawn = true;
  return std::move(stream.request);
}

}  // namespace

ClientConnection::ClientConnection(Http2Client& client)
    : Http2Session(Side::client, nullptr, client_settings), client_(client) {
  const auto on_connected = [this](FileDescriptor socket, std::string_view failure) {
    if (!socket) return close(failure);
    heard_at_ = Clock::now();
    const SharedTls tls = client_.origin_.tls ? client_.tls_() : nullptr;
    attach(client_.loop_, std::move(socket), tls, tls ? tls->connect(client_.origin_.server) : nullptr);
  };
  connector_.emplace(client.loop_, client.origin_.server, client.first_address_, on_connected);
}

bool ClientConnection::takes_requests() const {
  return !closed() && !retired_ && nghttp2_session_check_request_allowed(session()) != 0;
}

void ClientConnection::submit(std::unique_ptr<ClientStream> stream) {
  const Message& message = stream->request.message;
  stream->written = false;
  stream->octets_read_before = octets_read();
  stream->outgoing = {message.body, message.trailers};
  const auto fields = to_fields(message.headers);
  const nghttp2_data_provider provider = stream->outgoing.provider();
  const std::int32_t id = nghttp2_submit_request(session(), nullptr, fields.data(), fields.size(),
                                                 stream->outgoing.empty() ? nullptr : &provider, nullptr);
  if (id < 0) throw std::bad_alloc();  // takes_requests rules out the other causes
  stream->connection = this;
  stream->id = id;
  streams_.emplace(id, std::move(stream));
  flush_soon();
}

void ClientConnection::cancel(ClientStream& stream) {
  if (!std::exchange(stream.cancelled, true) && !closed()) reset(stream);
}

void ClientConnection::expire(Clock::time_point now) {
  if (closed()) return;
  const bool silent = ignores_ping(now);
  retired_ = retired_ || silent;
  std::optional<Duration> longest_wait;
  for (const auto& [id, stream] : streams_) {
    if (!stream->reported && stream->deadline <= now) {
      // A server that has said nothing at all since may be gone without a trace.
      retired_ = retired_ || stream->octets_read_before == octets_read();
      abort(*stream, "no answer in time");
    }
    if (!stream->reported) longest_wait = std::max(longest_wait.value_or(Duration()), stream->age(now));
  }
  if (retired_ && !longest_wait) return close("the connection is retired");
  // The server may only have stalled, so a request that came late in the silence gets as long as any other.
  if (silent && longest_wait > longest_silence) close("the connection is silent, and a PING got no answer");
}

bool ClientConnection::ignores_ping(Clock::time_point now) {
  if (std::exchange(octets_heard_, octets_read()) != octets_read()) {
    heard_at_ = now;
    pinged_at_.reset();
  }
  if (pinged_at_) return now - *pinged_at_ > longest_silence - quiet_before_ping;
  if (heard_at_ && now - *heard_at_ > quiet_before_ping) {
    nghttp2_submit_ping(session(), NGHTTP2_FLAG_NONE, nullptr);
    flush_soon();
    pinged_at_ = now;
  }
  return false;
}

ClientStream* ClientConnection::waiting(std::int32_t id) const {
  const auto found = streams_.find(id);
  return found != streams_.end() && !found->second->reported ? found->second.get() : nullptr;
}

// nghttp2 drops a request that still waits for its turn, and then sends no RST_STREAM.
void ClientConnection::reset(const ClientStream& stream) {
  nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, stream.id, NGHTTP2_CANCEL);
  flush_soon();
  if (stream.written && ++resets_ >= most_resets) retired_ = true;
}

void ClientConnection::abort(ClientStream& stream, std::string_view reason) {
  if (!stream.cancelled) reset(stream);
  stream.response = {};
  take_request(stream).on_failure(reason);
}

bool ClientConnection::keep(ClientStream& stream, std::size_t size) {
  if (stream.header_size <= max_header_list_size && stream.request.may_keep(size)) return true;
  abort(stream, "the answer is too large");
  return false;
}

void ClientConnection::retry_or_fail(std::unique_ptr<ClientStream> stream, bool unprocessed, std::string_view reason) {
  if (stream->reported) return;
  // A server that takes only so many requests on a connection is making progress, however often one is left over.
  const bool left_over = last_accepted_ > 0 && (stream->id > last_accepted_ || !stream->written);
  if (!left_over) ++stream->refusals;
  if (unprocessed && !stream->cancelled && stream->status == 0 && stream->refusals < most_refusals &&
      Clock::now() < stream->deadline)
    return client_.dispatch(std::move(stream));
  take_request(*stream).on_failure(reason);
}

bool ClientConnection::on_established() { return channel().ssl() == nullptr || negotiated_http2(*channel().ssl()); }

void ClientConnection::on_closed(std::string_view reason) {
  connector_.reset();
  if (heard_at_ && octets_read() == 0) ++client_.first_address_;
  for (auto& entry : std::exchange(streams_, {})) {
    // If connecting failed, another try right away would fail too.
    const bool unprocessed = established() && !entry.second->written;
    retry_or_fail(std::move(entry.second), unprocessed, reason);
  }
}

void ClientConnection::on_header(const nghttp2_frame& frame, HeaderView header) {
  ClientStream* stream = waiting(frame.hd.stream_id);
  if (stream == nullptr) return;
  stream->header_size += field_size(header);
  if (!keep(*stream, field_size(header))) return;
  if (header.name == ":status") stream->status = static_cast<int>(parse_decimal(header.value, 999).value_or(0));
  (stream->head_complete ? stream->response.trailers : stream->response.headers).emplace_back(header);
}

void ClientConnection::on_data(std::int32_t id, std::string_view data) {
  ClientStream* stream = waiting(id);
  if (stream != nullptr && keep(*stream, data.size())) stream->response.body += data;
}

void ClientConnection::on_frame(const nghttp2_frame& frame) {
  if (frame.hd.type == NGHTTP2_GOAWAY) last_accepted_ = frame.goaway.last_stream_id;
  if (frame.hd.type != NGHTTP2_HEADERS && frame.hd.type != NGHTTP2_DATA) return;
  ClientStream* stream = waiting(frame.hd.stream_id);
  if (stream == nullptr) return;
  if (stream->status < 200) return stream->response.headers.clear();  // an interim response
  stream->head_complete = true;
  if ((frame.hd.flags & NGHTTP2_FLAG_END_STREAM) != 0)
    take_request(*stream).on_response(stream->status, std::move(stream->response));
}

void ClientConnection::on_frame_sent(const nghttp2_frame& frame) {
  ClientStream* stream = frame.hd.type == NGHTTP2_HEADERS ? waiting(frame.hd.stream_id) : nullptr;
  if (stream != nullptr) stream->written = true;
}

void ClientConnection::on_stream_closed(std::int32_t id, std::uint32_t error_code) {
  auto entry = streams_.extract(id);
  if (!entry) return;
  // nghttp2 gives REFUSED_STREAM for the streams past a GOAWAY too.
  const bool refused = error_code == NGHTTP2_REFUSED_STREAM;
  std::string_view reason = refused ? "the server refused the request" : "the server reset the stream";
  // A core gives up sooner than we do, and a server that answers only PINGs must still show as failing.
  if (const ClientStream& stream = *entry.mapped(); stream.cancelled)
    reason =
        stream.age(Clock::now()) > longest_silence ? "no answer before the caller gave up" : Http2Client::cancelled;
  retry_or_fail(std::move(entry.mapped()), refused, reason);
}

}  // namespace sidf::server
