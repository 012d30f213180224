#pragma once

#include <nghttp2/nghttp2.h>
#include <openssl/ssl.h>

#include <functional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "support/socket.hpp"

namespace sidf::test {

using Fields = std::vector<std::pair<std::string, std::string>>;

struct Http2Message {
  Fields headers;
  std::string body;
  Fields trailers;
  /// The names of the headers with HPACK's never-indexed mark.
  std::vector<std::string> never_indexed;

  /// Empty if it is absent.
  std::string header(std::string_view name) const;
  /// 0 if no answer came.
  int status() const;
};

/// The paths of PEM files. A client may leave `cert` empty, and a server `ca`.
struct TlsFiles {
  std::string ca;
  std::string cert;
  std::string key;
  int version = 0;
};

/// Either end of an HTTP/2 connection, driven by its owner's calls.
class Http2Peer {
 public:
  Http2Peer(const Http2Peer&) = delete;
  Http2Peer& operator=(const Http2Peer&) = delete;
  virtual ~Http2Peer() = default;

  bool open() const { return open_; }
  int fd() const { return socket_.get(); }
  short wanted_events() const;
  bool goaway_received() const { return goaway_received_; }
  /// How many answers with a status of 1xx have come. They are not passed on as messages.
  int interim_answers() const { return interim_answers_; }
  const SSL* ssl() const { return ssl_.get(); }

  /// Neither of these two blocks.
  void send_pending();
  void receive();

  /// If set, it may change the octets that are about to be sent. Once it returns true, it is not called again.
  std::function<bool(std::string& output)> edit_output;

 protected:
  Http2Peer(FileDescriptor socket, bool server, const std::optional<TlsFiles>& tls);

  struct Stream {
    Http2Message incoming;
    Http2Message outgoing;
    std::size_t sent = 0;
    bool head_received = false;
    bool keep_open = false;
  };

  nghttp2_session* session() const { return session_.get(); }
  static std::vector<nghttp2_nv> to_nv(const Fields& fields, const std::vector<std::string>& never_indexed = {});
  /// Sends the body and trailers of the stream's outgoing message.
  static const nghttp2_data_provider* provider_for(const Http2Message& message);
  void close() { open_ = false; }

  virtual void on_message(std::int32_t id, Http2Message message) = 0;
  virtual void on_stream_closed(std::int32_t /*id*/) {}
  virtual void on_frame(const nghttp2_frame_hd& /*frame*/) {}

  std::unordered_map<std::int32_t, Stream> streams;

 private:
  struct Callbacks;

  void start_tls(bool server, const TlsFiles& files);
  /// Turns the result of a read or write into a count of octets, which is 0 if it would block. A failure closes the
  /// peer.
  std::size_t settle(ssize_t result);

  FileDescriptor socket_;
  Handle<SSL, SSL_free> ssl_;
  Handle<nghttp2_session, nghttp2_session_del> session_;
  std::string output_;
  bool open_ = true;
  bool goaway_received_ = false;
  int interim_answers_ = 0;
};

}  // namespace sidf::test
