#include "server/http/http1_server.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <system_error>

#include "base/log.hpp"
#include "base/text.hpp"

namespace sidf::server {

Http1Server::~Http1Server() {
  const std::lock_guard lock(mutex_);
  for (const Connection& connection : connections_) ::shutdown(connection.socket.get(), SHUT_RDWR);
}

void Http1Server::adopt(FileDescriptor socket) {
  const std::lock_guard lock(mutex_);
  connections_.remove_if([](const Connection& connection) { return !connection.socket; });
  const auto refuse = [&] {
    const std::string refusal = settings_.closing_http1_text(Refusal::overloaded);
    ::send(socket.get(), refusal.data(), refusal.size(), MSG_NOSIGNAL);
  };
  if (connections_.size() >= most_connections && !make_room()) return refuse();
  const int on = 1;
  setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  Connection& connection = connections_.emplace_back();
  try {
    connection.thread = std::jthread([this, &connection, fd = socket.get()] { serve(connection, fd); });
    connection.socket = std::move(socket);
    ++open_;
  } catch (const std::system_error& error) {
    connections_.pop_back();
    static log::Throttle shortages;
    shortages.write(log::Level::error,
                    [&] { return concat("cannot start a thread for an ops connection: ", error.what()); });
    refuse();
  }
}

bool Http1Server::make_room() {
  if (connections_.size() >= 2 * most_connections) return false;  // those evicted have not left yet
  Connection* slowest = nullptr;
  Clock::time_point earliest = Clock::time_point::max();
  for (Connection& connection : connections_) {
    const Clock::time_point since = connection.activity.waiting_since;
    if (connection.evicted || since >= earliest) continue;
    earliest = since;
    slowest = &connection;
  }
  if (slowest == nullptr) return false;
  slowest->evicted = true;
  ::shutdown(slowest->socket.get(), SHUT_RDWR);
  return true;
}

void Http1Server::serve(Connection& connection, int socket) {
  static log::Throttle failures;
  try {
    serve_http1(socket, handler_, settings_, connection.activity);
  } catch (const std::exception& error) {
    failures.write(log::Level::error, [&] { return concat("internal error: ", error.what()); });
  }
  const std::lock_guard lock(mutex_);
  connection.socket = FileDescriptor();
  --open_;
}

void Http1Server::drain() {
  // A connection that was accepted a moment ago is about to send its request.
  const Clock::time_point idle_before = Clock::now() - std::chrono::milliseconds(100);
  const std::lock_guard lock(mutex_);
  for (Connection& connection : connections_) {
    Http1Activity& activity = connection.activity;
    activity.draining = true;
    if (activity.between_requests && activity.waiting_since.load() < idle_before)
      ::shutdown(connection.socket.get(), SHUT_RD);
  }
}

}  // namespace sidf::server
