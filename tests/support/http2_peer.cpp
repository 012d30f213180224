#include "support/http2_peer.hpp"

#include <fcntl.h>
#include <openssl/err.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <stdexcept>

#include "base/bytes.hpp"
#include "base/text.hpp"

namespace sidf::test {

std::string Http2Message::header(std::string_view name) const {
  for (const auto& field : headers) {
    if (field.first == name) return field.second;
  }
  return "";
}

int Http2Message::status() const { return static_cast<int>(parse_decimal(header(":status"), 999).value_or(0)); }

struct Http2Peer::Callbacks {
  static Http2Peer& peer(void* owner) { return *static_cast<Http2Peer*>(owner); }

  static int header(nghttp2_session* /*session*/, const nghttp2_frame* frame, const std::uint8_t* name,
                    std::size_t name_size, const std::uint8_t* value, std::size_t value_size, std::uint8_t flags,
                    void* owner) {
    Stream& stream = peer(owner).streams[frame->hd.stream_id];
    if ((flags & NGHTTP2_NV_FLAG_NO_INDEX) != 0) stream.incoming.never_indexed.emplace_back(as_text({name, name_size}));
    (stream.head_received ? stream.incoming.trailers : stream.incoming.headers)
        .emplace_back(as_text({name, name_size}), as_text({value, value_size}));
    return 0;
  }

  static int data(nghttp2_session* /*session*/, std::uint8_t /*flags*/, std::int32_t id, const std::uint8_t* octets,
                  std::size_t size, void* owner) {
    peer(owner).streams[id].incoming.body += as_text({octets, size});
    return 0;
  }

  static int frame(nghttp2_session* /*session*/, const nghttp2_frame* frame, void* owner) {
    const nghttp2_frame_hd& header = frame->hd;
    peer(owner).on_frame(header);
    if (header.type == NGHTTP2_GOAWAY) peer(owner).goaway_received_ = true;
    if (header.type != NGHTTP2_HEADERS && header.type != NGHTTP2_DATA) return 0;
    Stream& stream = peer(owner).streams[header.stream_id];
    if (stream.incoming.status() / 100 == 1) {
      ++peer(owner).interim_answers_;
      stream.incoming = {};
      return 0;
    }
    stream.head_received = true;
    if ((header.flags & NGHTTP2_FLAG_END_STREAM) != 0)
      peer(owner).on_message(header.stream_id, std::move(stream.incoming));
    return 0;
  }

  static int closed(nghttp2_session* /*session*/, std::int32_t id, std::uint32_t /*error*/, void* owner) {
    peer(owner).on_stream_closed(id);
    peer(owner).streams.erase(id);
    return 0;
  }

  static ssize_t read_body(nghttp2_session* session, std::int32_t id, std::uint8_t* buffer, std::size_t room,
                           std::uint32_t* flags, nghttp2_data_source* /*source*/, void* owner) {
    Stream& stream = peer(owner).streams[id];
    const std::size_t size = stream.outgoing.body.copy(reinterpret_cast<char*>(buffer), room, stream.sent);
    stream.sent += size;
    if (stream.sent < stream.outgoing.body.size()) return static_cast<ssize_t>(size);
    *flags |= NGHTTP2_DATA_FLAG_EOF;
    const auto trailers = to_nv(stream.outgoing.trailers);
    if (stream.keep_open || !trailers.empty()) *flags |= NGHTTP2_DATA_FLAG_NO_END_STREAM;
    if (!trailers.empty()) nghttp2_submit_trailer(session, id, trailers.data(), trailers.size());
    return static_cast<ssize_t>(size);
  }
};

Http2Peer::Http2Peer(FileDescriptor socket, bool server, const std::optional<TlsFiles>& tls)
    : socket_(std::move(socket)) {
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  if (tls) start_tls(server, *tls);
  fcntl(fd(), F_SETFL, O_NONBLOCK);
  nghttp2_session_callbacks* callbacks = nullptr;
  nghttp2_session_callbacks_new(&callbacks);
  nghttp2_session_callbacks_set_on_header_callback(callbacks, Callbacks::header);
  nghttp2_session_callbacks_set_on_data_chunk_recv_callback(callbacks, Callbacks::data);
  nghttp2_session_callbacks_set_on_frame_recv_callback(callbacks, Callbacks::frame);
  nghttp2_session_callbacks_set_on_stream_close_callback(callbacks, Callbacks::closed);
  nghttp2_session* created = nullptr;
  (server ? nghttp2_session_server_new : nghttp2_session_client_new)(&created, callbacks, this);
  session_.reset(created);
  nghttp2_session_callbacks_del(callbacks);
  const std::array<nghttp2_settings_entry, 2> settings = {
      {{NGHTTP2_SETTINGS_MAX_CONCURRENT_STREAMS, 1000}, {NGHTTP2_SETTINGS_NO_RFC7540_PRIORITIES, 1}}};
  nghttp2_submit_settings(created, NGHTTP2_FLAG_NONE, settings.data(), settings.size());
  nghttp2_session_set_local_window_size(created, NGHTTP2_FLAG_NONE, 0, 1 << 24);
}

void Http2Peer::start_tls(bool server, const TlsFiles& files) {
  static constexpr std::array<unsigned char, 3> h2 = {2, 'h', '2'};
  const Handle<SSL_CTX, SSL_CTX_free> context(SSL_CTX_new(TLS_method()));
  SSL_CTX_set_mode(context.get(), SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
  SSL_CTX_set_min_proto_version(context.get(), files.version);
  SSL_CTX_set_max_proto_version(context.get(), files.version);
  SSL_CTX_set_security_level(context.get(), 0);  // so that it is the other end that refuses an old version
  SSL_CTX_set_alpn_protos(context.get(), h2.data(), h2.size());
  SSL_CTX_set_alpn_select_cb(
      context.get(),
      [](SSL*, const unsigned char** out, unsigned char* size, const unsigned char*, unsigned, void*) {
        *out = &h2[1];
        *size = h2[0];
        return SSL_TLSEXT_ERR_OK;
      },
      nullptr);
  bool loaded = files.ca.empty() || SSL_CTX_load_verify_file(context.get(), files.ca.c_str()) == 1;
  if (!files.ca.empty()) SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  if (!files.cert.empty()) {
    loaded = loaded && SSL_CTX_use_certificate_chain_file(context.get(), files.cert.c_str()) == 1 &&
             SSL_CTX_use_PrivateKey_file(context.get(), files.key.c_str(), SSL_FILETYPE_PEM) == 1;
  }
  if (!loaded) throw std::runtime_error("cannot load the TLS files");
  ssl_.reset(SSL_new(context.get()));
  SSL_set_fd(ssl_.get(), fd());
  open_ = (server ? SSL_accept : SSL_connect)(ssl_.get()) == 1;
  ERR_clear_error();
}

std::vector<nghttp2_nv> Http2Peer::to_nv(const Fields& fields, const std::vector<std::string>& never_indexed) {
  const auto octets = [](const std::string& text) { return const_cast<std::uint8_t*>(as_bytes(text).data()); };
  std::vector<nghttp2_nv> list;
  list.reserve(fields.size());
  for (const auto& [name, value] : fields) {
    list.push_back({octets(name), octets(value), name.size(), value.size(), NGHTTP2_NV_FLAG_NONE});
    if (std::count(never_indexed.begin(), never_indexed.end(), name) != 0) list.back().flags = NGHTTP2_NV_FLAG_NO_INDEX;
  }
  return list;
}

const nghttp2_data_provider* Http2Peer::provider_for(const Http2Message& message) {
  static constexpr nghttp2_data_provider provider{{}, Callbacks::read_body};
  return message.body.empty() && message.trailers.empty() ? nullptr : &provider;
}

short Http2Peer::wanted_events() const { return output_.empty() ? POLLIN : POLLIN | POLLOUT; }

std::size_t Http2Peer::settle(ssize_t result) {
  if (result > 0) return static_cast<std::size_t>(result);
  const int error = ssl_ ? SSL_get_error(ssl_.get(), static_cast<int>(result)) : 0;
  open_ = ssl_ ? error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE : result < 0 && errno == EAGAIN;
  ERR_clear_error();
  return 0;
}

void Http2Peer::send_pending() {
  while (open_) {
    const std::uint8_t* frame = nullptr;
    ssize_t size = 0;
    while (output_.size() < 65536 && (size = nghttp2_session_mem_send(session(), &frame)) > 0)
      output_ += as_text({frame, static_cast<std::size_t>(size)});
    if (output_.empty()) return;
    if (edit_output && edit_output(output_)) edit_output = nullptr;
    const std::size_t sent = settle(ssl_ ? SSL_write(ssl_.get(), output_.data(), static_cast<int>(output_.size()))
                                         : ::write(fd(), output_.data(), output_.size()));
    if (sent == 0) return;
    output_.erase(0, sent);
  }
}

void Http2Peer::receive() {
  thread_local Bytes block(65536);
  while (open_) {
    const std::size_t size = settle(ssl_ ? SSL_read(ssl_.get(), block.data(), static_cast<int>(block.size()))
                                         : ::read(fd(), block.data(), block.size()));
    if (size != 0 && nghttp2_session_mem_recv(session(), block.data(), size) < 0) open_ = false;
    if (size == 0 || (!ssl_ && size < block.size())) return;
  }
}

}  // namespace sidf::test
