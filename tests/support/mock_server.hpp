#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <thread>

#include "support/http2_peer.hpp"

namespace sidf::test {

struct MockReply {
  enum class Action : std::uint8_t {
    answer,
    stay_silent,
    refuse_stream,
    reset_stream,
    drop_connection,
    /// Leaves the connection open, and never reads or writes it again.
    freeze_connection,
    answer_and_go_away
  };

  Action action = Action::answer;
  Http2Message message;
};

MockReply reply(int status, std::string body = "", const Fields& extra = {});

/// An HTTP/2 server on loopback that plays a UDM or an NRF. The handler runs on the server's own thread.
class MockServer {
 public:
  using Handler = std::function<MockReply(const Http2Message&)>;

  /// It listens on 127.0.0.`host`.
  explicit MockServer(Handler handler, std::uint16_t port = 0, std::optional<TlsFiles> tls = std::nullopt,
                      std::uint8_t host = 1);

  std::uint16_t port() const { return port_of(listening_); }
  std::vector<Http2Message> requests() const;
  int connections_accepted() const { return accepted_; }
  int connections_open() const { return open_; }
  int pings_received() const { return pings_; }
  int resets_received() const { return resets_; }

  /// After so many requests a connection gets a GOAWAY, as from a proxy, and later ones go unprocessed.
  std::atomic<int> requests_per_connection{1 << 29};
  /// The limit of concurrent streams on the connections that follow. 0 keeps the usual limit.
  std::atomic<std::uint32_t> streams_per_connection{0};
  /// While this is set the server does nothing, like a stopped process: only its kernel accepts connections.
  std::atomic<bool> stalled{false};

 private:
  class Connection;

  void serve(const std::stop_token& stop);

  Handler handler_;
  std::optional<TlsFiles> tls_;
  FileDescriptor listening_;
  mutable std::mutex mutex_;
  std::vector<Http2Message> requests_;
  std::atomic<int> accepted_{0};
  std::atomic<int> open_{0};
  std::atomic<int> pings_{0};
  std::atomic<int> resets_{0};
  std::jthread thread_;
};

}  // namespace sidf::test
