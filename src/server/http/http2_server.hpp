#pragma once

#include <atomic>
#include <memory>
#include <unordered_map>
#include <vector>

#include "server/http/server_connection.hpp"
#include "server/http/server_settings.hpp"

namespace sidf::server {

/// What the threads of one HTTP/2 listener share.
struct Http2Listener : ServerSettings {
  /// This many connections are accepted beyond `limits.connections`, for a moment. Their requests get 503 in place of a
  /// silent close, and health checks still get through.
  static constexpr std::size_t most_surplus = 64;

  /// How long sidf may work on a complete request before the caller gets 503.
  Duration work_timeout;
  /// The open connections of all threads. Whoever accepts one raises this, and Http2Server lowers it.
  std::atomic<std::size_t> connections{0};
};

/// One worker's connections of one HTTP/2 listener. Ten times a second it sweeps them for timeouts, which is far
/// cheaper than a timer for each request.
class Http2Server {
 public:
  Http2Server(EventLoop& loop, Http2Listener& listener) : loop_(loop), listener_(listener), sweep_timer_(loop) {}
  virtual ~Http2Server() = default;

  /// Sets the TLS context for new connections, or null for cleartext. It also ends the open connections of clients that
  /// this context does not admit, since a core keeps its connections for days.
  void set_tls(SharedTls tls);

  /// Takes over an accepted socket, which the caller has counted in the listener's `connections`.
  void adopt(FileDescriptor socket, bool surplus);

  /// Sends GOAWAY on each connection, which closes once its requests are answered.
  void drain();
  /// Closes each connection now.
  void close_all();

 private:
  friend class ServerConnection;

  virtual std::unique_ptr<ServerConnection> make_connection(bool surplus) = 0;
  virtual std::unique_ptr<Exchange> make_exchange() = 0;

  const Http2Listener& listener() const { return listener_; }
  /// The time of the next sweep, which stands in for the clock. Reading it costs nothing, and as it is never behind the
  /// clock, nothing times out early.
  Clock::time_point now() const { return next_sweep_; }

  std::unique_ptr<Exchange> take_exchange();
  void recycle(std::unique_ptr<Exchange> exchange, std::size_t memory_used);
  void drop_unneeded_spares();
  /// Destroys a closed connection, later, since this is called from inside it.
  void remove(ServerConnection& connection);
  void schedule_sweep();

  EventLoop& loop_;
  Http2Listener& listener_;
  SharedTls tls_;
  Timer sweep_timer_;
  Clock::time_point next_sweep_;
  std::unordered_map<const ServerConnection*, std::unique_ptr<ServerConnection>> connections_;
  /// Finished exchanges, kept so that the next requests need not allocate.
  std::vector<std::unique_ptr<Exchange>> spare_exchanges_;
  /// How many of the spares have not been needed since `spares_judged_at_`.
  std::size_t unneeded_spares_ = 0;
  Clock::time_point spares_judged_at_;
};

}  // namespace sidf::server
