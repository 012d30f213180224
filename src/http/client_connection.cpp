#include "http/client_connection.hpp"

#include <algorithm>
#include <array>
#include <new>

#include "base/text.hpp"

namespace sidf {
namespace {

constexpr std::array<nghttp2_settings_entry, 2> client_settings = {
    {{NGHTTP2_SETTINGS_ENABLE_PUSH, 0}, {NGHTTP2_SETTINGS_INITIAL_WINDOW_SIZE, 1 << 20}}};
constexpr int most_refusals = 3;

/// The callbacks' owner may be gone after this, so nothing of the request is used again.
ClientRequest take_request(ClientStream& stream) {
  stream.reported = true;
  stream.outgoing.withdrawn = true;
  return std::move(stream.request);
}

}  // namespace

ClientConnection::ClientConnection(Http2Client& client)
    : Http2Session(Side::client, nullptr, client_settings), client_(client) {
  connector_.emplace(client.loop_, client.origin_.server, [this](FileDescriptor socket, std::string_view failure) {
    if (!socket) return close(failure);
    const SharedTls tls = client_.origin_.tls ? client_.tls_() : nullptr;
    attach(client_.loop_, std::move(socket), tls, tls ? tls->connect(client_.origin_.server) : nullptr);
  });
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
  streams_.emplace(id, std::move(stream));
  flush_soon();
}

void ClientConnection::expire(Clock::time_point now) {
  bool any_waiting = false;
  for (const auto& [id, stream] : streams_) {
    if (!stream->reported && stream->deadline <= now) {
      // A server that has said nothing at all since may be gone without a trace.
      retired_ = retired_ || stream->octets_read_before == octets_read();
      abort(id, *stream, "no answer in time");
    }
    any_waiting = any_waiting || !stream->reported;
  }
  if (retired_ && !any_waiting) close("the connection is retired");
}

ClientStream* ClientConnection::waiting(std::int32_t id) const {
  const auto found = streams_.find(id);
  return found != streams_.end() && !found->second->reported ? found->second.get() : nullptr;
}

void ClientConnection::abort(std::int32_t id, ClientStream& stream, std::string_view reason) {
  nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, id, NGHTTP2_CANCEL);
  flush_soon();
  stream.response = {};
  take_request(stream).on_failure(reason);
}

bool ClientConnection::keep(std::int32_t id, ClientStream& stream, std::size_t size) {
  if (stream.header_size <= max_header_list_size && stream.request.may_keep(size)) return true;
  abort(id, stream, "the answer is too large");
  return false;
}

void ClientConnection::retry_or_fail(std::int32_t id, std::unique_ptr<ClientStream> stream, bool unprocessed,
                                     std::string_view reason) {
  if (stream->reported) return;
  // A server that takes only so many requests on a connection is making progress, however often one is left over.
  const bool left_over = last_accepted_ > 0 && (id > last_accepted_ || !stream->written);
  if (!left_over) ++stream->refusals;
  if (unprocessed && stream->status == 0 && stream->refusals < most_refusals && Clock::now() < stream->deadline)
    return client_.dispatch(std::move(stream));
  take_request(*stream).on_failure(reason);
}

bool ClientConnection::on_established() { return channel().ssl() == nullptr || negotiated_http2(*channel().ssl()); }

void ClientConnection::on_closed(std::string_view reason) {
  connector_.reset();
  for (auto& entry : std::exchange(streams_, {})) {
    // If connecting failed, another try right away would fail too.
    const bool unprocessed = established() && !entry.second->written;
    retry_or_fail(entry.first, std::move(entry.second), unprocessed, reason);
  }
}

void ClientConnection::on_header(const nghttp2_frame& frame, HeaderView header) {
  ClientStream* stream = waiting(frame.hd.stream_id);
  if (stream == nullptr) return;
  stream->header_size += field_size(header);
  if (!keep(frame.hd.stream_id, *stream, field_size(header))) return;
  if (header.name == ":status") stream->status = static_cast<int>(parse_decimal(header.value, 999).value_or(0));
  (stream->head_complete ? stream->response.trailers : stream->response.headers).emplace_back(header);
}

void ClientConnection::on_data(std::int32_t id, std::string_view data) {
  ClientStream* stream = waiting(id);
  if (stream != nullptr && keep(id, *stream, data.size())) stream->response.body += data;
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
  // nghttp2 gives REFUSED_STREAM for the streams past a GOAWAY too.
  if (auto entry = streams_.extract(id)) {
    const bool refused = error_code == NGHTTP2_REFUSED_STREAM;
    retry_or_fail(id, std::move(entry.mapped()), refused,
                  refused ? "the server refused the request" : "the server reset the stream");
  }
}

}  // namespace sidf
