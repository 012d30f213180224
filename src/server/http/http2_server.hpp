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
  /// Connections accepted past the limit, so that they can be told so and health checks still get through.
  static constexpr std::size_t most_surplus = 64;

  /// How long a delivered request may go unanswered.
  Duration work_timeout;
  /// Raised by whoever accepts a connection; lowered when it is gone.
  std::atomic<std::size_t> connections{0};
};

/// One thread's connections of one listener.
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
  /// The time of the next sweep: coarse and free to read, and never earlier than the clock, so nothing times out early.
  Clock::time_point now() const { return next_sweep_; }

  std::unique_ptr<Exchange> take_exchange();
  void recycle(std::unique_ptr<Exchange> exchange, std::size_t memory_used);
  void drop_unneeded_spares();
  void remove(ServerConnection& connection);
  void schedule_sweep();

  EventLoop& loop_;
  Http2Listener& listener_;
  SharedTls tls_;
  Timer sweep_timer_;
  Clock::time_point next_sweep_;
  std::unordered_map<const ServerConnection*, std::unique_ptr<ServerConnection>> connections_;
  std::vector<std::unique_ptr<Exchange>> spare_exchanges_;
  /// How many of them went unused since they were last judged.
  std::size_t unneeded_spares_ = 0;
  Clock::time_point spares_judged_at_;
};

}  // namespace sidf::server
