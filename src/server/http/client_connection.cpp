#include "server/http/client_connection.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/text.hpp"
#include "server/http/http2_client.hpp"

namespace sidf::server {
namespace {

constexpr std::array<nghttp2_settings_entry, 2> client_settings = {
    {{NGHTTP2_SETTINGS_ENABLE_PUSH, 0}, {NGHTTP2_SETTINGS_INITIAL_WINDOW_SIZE, 1 << 20}}};

}  // namespace

ClientRequest ClientStream::end() {
  ended = true;
  outgoing.withdrawn = true;
  return std::move(request);
}

ClientConnection::ClientConnection(Http2Client& client)
    : Http2Session(Side::client, nullptr, client_settings), client_(client) {
  connector_.emplace(client.loop_, client.origin_.server, client.distrusted_,
                     [this](FileDescriptor socket, std::string_view failure, std::string address) {
                       guarded([&] { on_connected(std::move(socket), failure, std::move(address)); });
                     });
}

void ClientConnection::on_connected(FileDescriptor socket, std::string_view failure, std::string address) {
  if (!socket) return close(failure);
  address_ = std::move(address);
  owed_since_ = Clock::now();
  const SharedTls tls = client_.origin_.tls ? client_.tls_() : nullptr;
  attach(client_.loop_, std::move(socket), tls, tls ? tls->connect(client_.origin_.server) : nullptr);
}

bool ClientConnection::live() const {
  return !closed() && !retired_ && nghttp2_session_check_request_allowed(session()) != 0;
}

bool ClientConnection::has_room() const {
  // One request is submitted even if the server allows no streams. It is never answered, so the connection counts as
  // silent and is replaced.
  return live() && (streams_.empty() || streams_.size() < nghttp2_session_get_remote_settings(
                                                              session(), NGHTTP2_SETTINGS_MAX_CONCURRENT_STREAMS));
}

bool ClientConnection::has_requests() const {
  return std::any_of(streams_.begin(), streams_.end(), [](const auto& entry) { return !entry.second->ended; });
}

void ClientConnection::submit(std::unique_ptr<ClientStream> stream) {
  const Message& message = stream->request.message;
  stream->written = false;
  stream->outgoing = {message.body, message.trailers};
  const auto fields = to_fields(message.headers);
  const nghttp2_data_provider provider = stream->outgoing.provider();
  const std::int32_t id = nghttp2_submit_request(session(), nullptr, fields.data(), fields.size(),
                                                 stream->outgoing.empty() ? nullptr : &provider, nullptr);
  if (id < 0) exit_on_internal_error(nghttp2_strerror(id));  // `has_room` rules out all causes but a lack of memory.
  streams_.emplace(id, std::move(stream));
  flush_soon();
}

void ClientConnection::sweep(Clock::time_point now) {
  if (closed()) return;
  if (!greeted_ && !live()) return close("the server takes no requests");
  if (settings_received_ && !std::exchange(greeted_, true)) client_.on_greeted();
  track_silence(now);
  for (const auto& [id, stream] : streams_) {
    if (!stream->ended) client_.fail_if_overdue(*stream, now);
  }
  reset_unwanted(now);
}

// Only octets from the server end a silence. If the end of the waiting requests did too, callers who give up early
// would hide a dead path for ever.
void ClientConnection::track_silence(Clock::time_point now) {
  if (std::exchange(octets_heard_, octets_read()) != octets_read() && greeted_) {
    owed_since_.reset();
    next_ping_at_ = now + client_.ping_interval_;
  }
  const bool pings = greeted_ && client_.ping_interval_ != Duration::zero() && now >= next_ping_at_;
  if (pings) {
    nghttp2_submit_ping(session(), NGHTTP2_FLAG_NONE, nullptr);
    flush_soon();
    next_ping_at_ = now + client_.ping_interval_;
  }
  if (!owed_since_ && (pings || !streams_.empty())) owed_since_ = now;
  if (silent(now)) client_.distrust(address_);
}

// Servers take a burst of resets for an attack, and close the connection that all callers share: nginx does after a
// few hundred streams in one read, and nghttp2 above 33 resets a second. So an unwanted stream keeps its place until
// its answer comes or its turn for a reset does. A silent server gets no resets, since it would read them all at once.
void ClientConnection::reset_unwanted(Clock::time_point now) {
  constexpr int resets_per_turn = 2;
  constexpr Duration between_turns = std::chrono::milliseconds(100);
  // Only a server with a high limit of streams lets so many pile up. Closing the connection then frees them all.
  constexpr std::size_t most_unwanted = 1000;
  int allowed = now >= next_resets_at_ && !silent(now) ? resets_per_turn : 0;
  std::size_t unwanted = 0;
  for (const auto& [id, stream] : streams_) {
    if (!stream->ended || stream->reset) continue;
    // For a request that it has not written yet, nghttp2 sends no frame, and just drops it.
    if (stream->written) {
      ++unwanted;
      if (allowed == 0) continue;
      --allowed;
      next_resets_at_ = now + between_turns;
    }
    stream->reset = true;
    nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, id, NGHTTP2_CANCEL);
    flush_soon();
  }
  retired_ = retired_ || unwanted >= most_unwanted;
}

ClientStream* ClientConnection::waiting(std::int32_t id) const {
  const auto found = streams_.find(id);
  return found != streams_.end() && !found->second->ended ? found->second.get() : nullptr;
}

bool ClientConnection::keep(ClientStream& stream, std::size_t size) {
  if (stream.header_size <= max_header_list_size && stream.request.may_keep(size)) return true;
  client_.fail(stream, "the answer is too large");
  return false;
}

void ClientConnection::retry_or_fail(std::int32_t id, std::unique_ptr<ClientStream> stream, bool unprocessed,
                                     std::string_view reason) {
  if (stream->ended) return;
  if (!unprocessed || stream->status != 0) return client_.fail(*stream, reason);
  // A server that takes only so many requests on a connection is making progress, however often one is left over.
  const bool left_over = last_accepted_ > 0 && (id > last_accepted_ || !stream->written);
  if (!left_over) ++stream->refusals;
  client_.retry(std::move(stream), reason);
}

bool ClientConnection::on_established() { return channel().ssl() == nullptr || negotiated_http2(*channel().ssl()); }

void ClientConnection::on_closed(std::string_view reason) {
  connector_.reset();
  const bool connected = !address_.empty();
  if (connected && !served_) client_.distrust(address_);
  const bool other_protocol = !settings_received_ && octets_read() != 0;
  if (!greeted_) client_.on_attempt_failed(connected, other_protocol ? "the server does not speak HTTP/2" : reason);
  for (auto& [id, stream] : std::exchange(streams_, {})) {
    const bool unprocessed = !stream->written;
    retry_or_fail(id, std::move(stream), unprocessed, reason);
  }
  client_.sweep_soon();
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
  if (frame.hd.type == NGHTTP2_SETTINGS && !std::exchange(settings_received_, true)) client_.sweep_soon();
  if (frame.hd.type == NGHTTP2_GOAWAY) last_accepted_ = frame.goaway.last_stream_id;
  if (frame.hd.type != NGHTTP2_HEADERS && frame.hd.type != NGHTTP2_DATA) return;
  ClientStream* stream = waiting(frame.hd.stream_id);
  if (stream == nullptr) return;
  if (stream->status < 200) return stream->response.headers.clear();  // This was an interim response.
  stream->head_complete = served_ = true;
  if ((frame.hd.flags & NGHTTP2_FLAG_END_STREAM) != 0) client_.succeed(*stream);
}

void ClientConnection::on_frame_sent(const nghttp2_frame& frame) {
  const auto found = frame.hd.type == NGHTTP2_HEADERS ? streams_.find(frame.hd.stream_id) : streams_.end();
  if (found != streams_.end()) found->second->written = true;
}

void ClientConnection::on_stream_closed(std::int32_t id, std::uint32_t error_code) {
  auto entry = streams_.extract(id);
  if (!entry) return;
  // nghttp2 gives REFUSED_STREAM for the streams past a GOAWAY too.
  const bool refused = error_code == NGHTTP2_REFUSED_STREAM;
  retry_or_fail(id, std::move(entry.mapped()), refused,
                refused ? "the server refused the request" : "the server reset the stream");
  client_.hand_out();
}

}  // namespace sidf::server
