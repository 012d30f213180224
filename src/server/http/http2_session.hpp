#pragma once

#include <nghttp2/nghttp2.h>

#include <exception>
#include <optional>
#include <span>
#include <string_view>

#include "server/http/frame_rules.hpp"
#include "server/http/message.hpp"
#include "server/net/channel.hpp"
#include "server/net/memory_budget.hpp"

namespace sidf::server {

/// The part of a body, and the trailers, that nghttp2 has yet to take. What it views must outlive the stream.
struct OutgoingBody {
  std::string_view rest;
  std::span<const Header> trailers;
  /// Set when the views go stale. No more of the body is sent then, and the owner must reset the stream.
  bool withdrawn = false;

  bool empty() const { return rest.empty() && trailers.empty(); }
  nghttp2_data_provider provider();
};

nghttp2_nv to_field(std::string_view name, std::string_view value);
std::vector<nghttp2_nv> to_fields(std::span<const Header> headers);

/// One HTTP/2 connection of a server or a client. It moves octets between a channel and nghttp2, and passes nghttp2's
/// events to the derived class. Closing frees the socket and the session. The owner destroys the object later, and
/// never from inside one of its calls.
class Http2Session {
 public:
  Http2Session(const Http2Session&) = delete;
  Http2Session& operator=(const Http2Session&) = delete;
  virtual ~Http2Session() = default;

  bool closed() const { return !session_; }

 protected:
  enum class Side : std::uint8_t { server, client };

  Http2Session(Side side, MemoryBudget* budget, std::span<const nghttp2_settings_entry> settings);

  void attach(EventLoop& loop, FileDescriptor socket, SharedTls tls, Ssl ssl);
  /// This must not be called from inside one of nghttp2's events.
  void close(std::string_view reason);
  /// Runs a step that concerns this connection alone. If it throws, the connection is closed and the loop goes on.
  template <typename Step>
  void guarded(const Step& step) {
    try {
      step();
    } catch (const std::exception& error) {
      if (closed()) throw;  // Closing is what failed, so its requests are in an unknown state.
      report(error);
      close(error.what());
    }
  }
  /// Writes what was submitted, after the loop's other ready tasks, so that their frames go into the same write.
  void flush_soon();
  void set_reading_paused(bool paused);

  nghttp2_session* session() const { return session_.get(); }
  const Channel& channel() const { return *channel_; }
  MemoryAccount& account() { return account_; }
  bool established() const { return established_; }
  bool preface_received() const { return preface_missing_ == 0; }
  bool reading_paused() const { return paused_; }
  bool write_blocked() const { return !unsent_.empty(); }
  /// Whether this side has sent its last octet, and only waits for the peer to close.
  bool lingering() const { return lingering_; }
  std::uint64_t octets_read() const { return octets_read_; }
  std::uint64_t octets_written() const { return octets_written_; }

  /// Called when the TLS handshake, if any, is done. Returning false closes the connection.
  virtual bool on_established() { return true; }
  /// What a server writes to a peer that does not start with HTTP/2's preface.
  virtual std::string answer_to_other_protocols(ByteView /*start*/) const { return {}; }
  virtual void on_closed(std::string_view reason) = 0;

  virtual void on_begin_headers(const nghttp2_frame& /*frame*/) {}
  virtual void on_header(const nghttp2_frame& frame, HeaderView header) = 0;
  virtual void on_data(std::int32_t stream, std::string_view data) = 0;
  virtual void on_frame(const nghttp2_frame& frame) = 0;
  virtual void on_frame_sent(const nghttp2_frame& /*frame*/) {}
  virtual void on_stream_closed(std::int32_t stream, std::uint32_t error_code) = 0;

 private:
  struct Events;

  static void report(const std::exception& error);
  /// Makes a task of a member function, under `guarded`.
  template <void (Http2Session::*step)()>
  Task task() {
    return [this] { guarded([this] { (this->*step)(); }); };
  }

  void shake_hands();
  void read();
  bool consume(ByteView input);
  void continue_reading();
  void flush_as_scheduled();
  void flush();
  /// Returns false if the channel did not take it all. The rest is then written when the channel is ready.
  bool write(ByteView output);
  void write_unsent();
  void finish();

  Side side_;
  /// This comes before the session, whose memory is charged to it.
  MemoryAccount account_;
  Handle<nghttp2_session, nghttp2_session_del> session_;
  std::optional<Channel> channel_;
  Bytes unsent_;
  std::size_t preface_missing_;
  unsigned continuations_ = 0;
  FrameRules rules_;
  bool rule_broken_ = false;
  std::uint64_t octets_read_ = 0;
  std::uint64_t octets_written_ = 0;
  bool established_ = false;
  bool read_scheduled_ = false;
  bool flush_scheduled_ = false;
  bool paused_ = false;
  /// Set once input no longer goes to nghttp2: what is left to write is written, and then the connection lingers.
  bool finishing_ = false;
  bool lingering_ = false;
};

}  // namespace sidf::server
