#include "server/http/http2_session.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <new>

#include "base/log.hpp"
#include "base/text.hpp"
#include "server/http/http2_memory.hpp"

namespace sidf::server {
namespace {

constexpr std::size_t read_size = std::size_t{16} * 1024;
constexpr std::size_t piece_size = 4096;
constexpr std::size_t write_size = std::size_t{32} * 1024;
constexpr std::int32_t connection_window = 1 << 22;
constexpr unsigned most_continuations = 8;

ssize_t read_outgoing_body(nghttp2_session* session, std::int32_t stream, std::uint8_t* buffer, std::size_t room,
                           std::uint32_t* flags, nghttp2_data_source* source, void* /*owner*/) {
  auto& body = *static_cast<OutgoingBody*>(source->ptr);
  if (body.withdrawn) return NGHTTP2_ERR_DEFERRED;
  const std::size_t size = body.rest.copy(reinterpret_cast<char*>(buffer), room);
  body.rest.remove_prefix(size);
  if (body.rest.empty()) *flags |= NGHTTP2_DATA_FLAG_EOF;
  if (body.rest.empty() && !body.trailers.empty()) {
    const auto fields = to_fields(body.trailers);
    if (nghttp2_submit_trailer(session, stream, fields.data(), fields.size()) == 0)
      *flags |= NGHTTP2_DATA_FLAG_NO_END_STREAM;
  }
  return static_cast<ssize_t>(size);
}

}  // namespace

nghttp2_data_provider OutgoingBody::provider() { return {{.ptr = this}, read_outgoing_body}; }

nghttp2_nv to_field(std::string_view name, std::string_view value) {
  return {const_cast<std::uint8_t*>(as_bytes(name).data()), const_cast<std::uint8_t*>(as_bytes(value).data()),
          name.size(), value.size(), NGHTTP2_NV_FLAG_NONE};
}

std::vector<nghttp2_nv> to_fields(std::span<const Header> headers) {
  std::vector<nghttp2_nv> fields;
  fields.reserve(headers.size());
  for (const Header& header : headers) {
    fields.push_back(to_field(header.name, header.value));
    if (header.never_indexed) fields.back().flags = NGHTTP2_NV_FLAG_NO_INDEX;
  }
  return fields;
}

/// nghttp2's callbacks. No exception may cross its C frames, so one becomes an error that closes the connection.
struct Http2Session::Events {
  template <typename Event>
  static int deliver(void* owner, const Event& event) noexcept {
    try {
      event(*static_cast<Http2Session*>(owner));
      return 0;
    } catch (const std::exception& error) {
      report(error);
      return NGHTTP2_ERR_CALLBACK_FAILURE;
    }
  }

  static int begin_frame(nghttp2_session* /*session*/, const nghttp2_frame_hd* frame, void* owner) {
    auto& self = *static_cast<Http2Session*>(owner);
    if (self.side_ == Side::server && !self.rules_.admit(*frame)) self.rule_broken_ = true;
    // An endless run of CONTINUATION frames would keep the thread busy, and not every packaged nghttp2 limits it.
    unsigned& count = self.continuations_;
    count = frame->type == NGHTTP2_CONTINUATION ? count + 1 : 0;
    return count > most_continuations ? NGHTTP2_ERR_CALLBACK_FAILURE : 0;
  }

  static int begin_headers(nghttp2_session* /*session*/, const nghttp2_frame* frame, void* owner) {
    return deliver(owner, [&](Http2Session& self) { self.on_begin_headers(*frame); });
  }

  static int header(nghttp2_session* /*session*/, const nghttp2_frame* frame, const std::uint8_t* name,
                    std::size_t name_size, const std::uint8_t* value, std::size_t value_size, std::uint8_t flags,
                    void* owner) {
    return deliver(owner, [&](Http2Session& self) {
      self.on_header(
          *frame, {as_text({name, name_size}), as_text({value, value_size}), (flags & NGHTTP2_NV_FLAG_NO_INDEX) != 0});
    });
  }

  static int data(nghttp2_session* /*session*/, std::uint8_t /*flags*/, std::int32_t stream, const std::uint8_t* octets,
                  std::size_t size, void* owner) {
    return deliver(owner, [&](Http2Session& self) { self.on_data(stream, as_text({octets, size})); });
  }

  static int frame_received(nghttp2_session* /*session*/, const nghttp2_frame* frame, void* owner) {
    return deliver(owner, [&](Http2Session& self) { self.on_frame(*frame); });
  }

  static int frame_sent(nghttp2_session* /*session*/, const nghttp2_frame* frame, void* owner) {
    return deliver(owner, [&](Http2Session& self) { self.on_frame_sent(*frame); });
  }

  static int stream_closed(nghttp2_session* /*session*/, std::int32_t stream, std::uint32_t error_code, void* owner) {
    return deliver(owner, [&](Http2Session& self) { self.on_stream_closed(stream, error_code); });
  }

  static Handle<nghttp2_session_callbacks, nghttp2_session_callbacks_del> table() {
    nghttp2_session_callbacks* callbacks = nullptr;
    if (nghttp2_session_callbacks_new(&callbacks) != 0) throw std::bad_alloc();
    nghttp2_session_callbacks_set_on_begin_frame_callback(callbacks, begin_frame);
    nghttp2_session_callbacks_set_on_begin_headers_callback(callbacks, begin_headers);
    nghttp2_session_callbacks_set_on_header_callback(callbacks, header);
    nghttp2_session_callbacks_set_on_data_chunk_recv_callback(callbacks, data);
    nghttp2_session_callbacks_set_on_frame_recv_callback(callbacks, frame_received);
    nghttp2_session_callbacks_set_on_frame_send_callback(callbacks, frame_sent);
    nghttp2_session_callbacks_set_on_stream_close_callback(callbacks, stream_closed);
    return Handle<nghttp2_session_callbacks, nghttp2_session_callbacks_del>(callbacks);
  }
};

Http2Session::Http2Session(Side side, MemoryBudget* budget, std::span<const nghttp2_settings_entry> settings)
    : side_(side), account_(budget), preface_missing_(side == Side::server ? NGHTTP2_CLIENT_MAGIC_LEN : 0) {
  nghttp2_option* raw_options = nullptr;
  if (nghttp2_option_new(&raw_options) != 0) throw std::bad_alloc();
  const Handle<nghttp2_option, nghttp2_option_del> options(raw_options);
  nghttp2_option_set_no_closed_streams(options.get(), 1);
  nghttp2_mem allocator = accounting_allocator(account_);
  nghttp2_session* created = nullptr;
  const auto create = side == Side::server ? nghttp2_session_server_new3 : nghttp2_session_client_new3;
  if (create(&created, Events::table().get(), this, options.get(), &allocator) != 0) throw std::bad_alloc();
  session_.reset(created);
  account_.exempt_current_use();
  nghttp2_submit_settings(created, NGHTTP2_FLAG_NONE, settings.data(), settings.size());
  nghttp2_session_set_local_window_size(created, NGHTTP2_FLAG_NONE, 0, connection_window);
}

void Http2Session::attach(EventLoop& loop, FileDescriptor socket, SharedTls tls, Ssl ssl) {
  channel_.emplace(loop, std::move(socket), std::move(tls), std::move(ssl));
  channel_->soon(task<&Http2Session::shake_hands>());
}

void Http2Session::close(std::string_view reason) {
  if (closed()) return;
  session_.reset();
  on_closed(reason);
  channel_.reset();
}

void Http2Session::report(const std::exception& error) {
  static log::Throttle failures;
  failures.write(log::Level::error, [&] { return concat("closing a connection after an error: ", error.what()); });
}

void Http2Session::shake_hands() {
  const Channel::Status status = channel_->handshake();
  if (status == Channel::Status::closed) return close(channel_->failure());
  if (status != Channel::Status::done) return channel_->when_ready(status, task<&Http2Session::shake_hands>());
  if (!on_established()) return close("the peer does not speak HTTP/2 over TLS");
  established_ = true;
  flush_soon();
  continue_reading();
}

void Http2Session::set_reading_paused(bool paused) {
  paused_ = paused;
  if (!closed()) continue_reading();
}

void Http2Session::continue_reading() {
  // A server takes no more requests from a peer that does not take its answers. A client must read on, or
  // two blocked ends would wait for each other.
  const bool held = !lingering_ && (paused_ || finishing_ || (side_ == Side::server && write_blocked()));
  if (held || std::exchange(read_scheduled_, true)) return;
  channel_->when_more_input(task<&Http2Session::read>());
}

void Http2Session::read() {
  thread_local Bytes buffer(read_size);
  const auto [status, size] = channel_->read(buffer);
  if (status == Channel::Status::closed) return close(channel_->failure());
  if (status != Channel::Status::done) return channel_->when_ready(status, task<&Http2Session::read>());
  if (!finishing_ && !consume(ByteView(buffer).first(size))) return;
  read_scheduled_ = false;
  continue_reading();
}

bool Http2Session::consume(ByteView input) {
  octets_read_ += input.size();
  // One read can hold thousands of requests. When memory is short they are refused, and the refusals are written after
  // each piece of the input. So only a peer that does not read them runs out of its share of memory.
  while (!input.empty() && !closed() && !finishing_) {
    const ByteView piece = input.first(std::min(input.size(), piece_size));
    input = input.subspan(piece.size());
    const ssize_t result = nghttp2_session_mem_recv(session(), piece.data(), piece.size());
    if (result == NGHTTP2_ERR_BAD_CLIENT_MAGIC) {
      finishing_ = true;
      if (write(as_bytes(answer_to_other_protocols(piece)))) finish();
    } else if (result < 0) {
      close(nghttp2_strerror(static_cast<int>(result)));
    } else {
      preface_missing_ -= std::min(preface_missing_, piece.size());
      // The callback only notes a broken rule, since ending the session there would happen in the middle of a frame.
      if (std::exchange(rule_broken_, false)) nghttp2_session_terminate_session(session(), NGHTTP2_PROTOCOL_ERROR);
      if (account_.exhausted()) flush();
    }
  }
  flush_soon();
  return !closed();
}

void Http2Session::flush_soon() {
  if (closed() || !established_ || std::exchange(flush_scheduled_, true)) return;
  channel_->soon(task<&Http2Session::flush_as_scheduled>());
}

void Http2Session::flush_as_scheduled() {
  flush_scheduled_ = false;
  flush();
}

void Http2Session::flush() {
  // A server keeps its SETTINGS back until it knows that the peer speaks HTTP/2.
  if (finishing_ || !preface_received()) return;
  thread_local Bytes output;
  for (bool more = !write_blocked(); more;) {
    output.clear();
    ssize_t size = 0;
    const std::uint8_t* frame = nullptr;
    while (output.size() < write_size && (size = nghttp2_session_mem_send(session(), &frame)) > 0) {
      append(output, {frame, static_cast<std::size_t>(size)});
    }
    if (size < 0) return close(nghttp2_strerror(static_cast<int>(size)));
    more = write(output) && size > 0;
  }
  if (closed()) return;
  if (account_.overdrawn()) return close("the peer holds too much memory");
  if (!write_blocked() && nghttp2_session_want_read(session()) == 0 && nghttp2_session_want_write(session()) == 0)
    finish();
}

bool Http2Session::write(ByteView output) {
  while (!output.empty()) {
    const auto [status, size] = channel_->write(output);
    octets_written_ += size;
    output = output.subspan(size);
    if (status == Channel::Status::done) continue;
    if (status == Channel::Status::closed) {
      // A client reads on, since answers and a GOAWAY that say what was processed may still be waiting.
      if (side_ == Side::server) close(channel_->failure());
      return false;
    }
    unsent_.assign(output.begin(), output.end());
    account_.charge(unsent_.size());
    channel_->when_ready(status, task<&Http2Session::write_unsent>());
    return false;
  }
  return true;
}

void Http2Session::write_unsent() {
  const Bytes rest = std::exchange(unsent_, {});
  account_.release(rest.size());
  if (!write(rest)) return;
  if (finishing_) return finish();
  continue_reading();
  flush();
}

void Http2Session::finish() {
  if (side_ == Side::client) return close("the peer ended the connection");
  // Closing with unread input would reset the connection, and could destroy answers on their way.
  finishing_ = lingering_ = true;
  channel_->finish_writing();
  continue_reading();
}

}  // namespace sidf::server
