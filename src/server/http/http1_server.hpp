#pragma once

#include <atomic>
#include <list>
#include <mutex>
#include <thread>

#include "server/http/http1_connection.hpp"

namespace sidf::server {

/// The server of the ops listener. Each connection gets a thread, since cpp-httplib blocks. At the limit, the
/// connection that has kept sidf waiting longest is closed to make room, so slow clients cannot shut a health check
/// out.
class Http1Server {
 public:
  static constexpr std::size_t most_connections = 128;

  Http1Server(Http1Handler handler, const ServerSettings& settings)
      : handler_(std::move(handler)), settings_(settings) {}
  ~Http1Server();

  /// Takes over an accepted socket. If there is no room or no thread for it, the peer gets 503.
  void adopt(FileDescriptor socket);

  /// Ends the connections that are between requests; the others end after their answer. Call it until none is left.
  void drain();

  std::size_t connections() const { return open_; }

 private:
  struct Connection {
    FileDescriptor socket;  // under the mutex
    Http1Activity activity;
    bool evicted = false;
    std::jthread thread;
  };

  bool make_room();
  void serve(Connection& connection, int socket);

  Http1Handler handler_;
  const ServerSettings& settings_;
  std::atomic<std::size_t> open_{0};
  std::mutex mutex_;
  std::list<Connection> connections_;
};

}  // namespace sidf::server
