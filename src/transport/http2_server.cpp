#include "transport/http2_server.hpp"

namespace sidf {

void Http2Server::adopt(FileDescriptor socket, const SharedTls& tls, bool surplus) {
  try {
    if (connections_.empty()) schedule_sweep();
    std::unique_ptr<ServerConnection> connection = make_connection(surplus);
    connection->attach(loop_, std::move(socket), tls, tls ? tls->accept() : nullptr);
    const ServerConnection* key = connection.get();
    connections_.emplace(key, std::move(connection));
  } catch (...) {
    --listener_.connections;
    throw;
  }
}

void Http2Server::drain() {
  for (const auto& entry : connections_) entry.second->drain();
}

void Http2Server::close_all() {
  for (const auto& entry : connections_) entry.second->close("the service is stopping");
}

std::unique_ptr<Exchange> Http2Server::take_exchange() {
  if (spare_exchanges_.empty()) return make_exchange();
  std::unique_ptr<Exchange> exchange = std::move(spare_exchanges_.back());
  spare_exchanges_.pop_back();
  return exchange;
}

void Http2Server::recycle(std::unique_ptr<Exchange> exchange, std::size_t memory_used) {
  // No budget covers the spares, so only those with small buffers are kept.
  constexpr std::size_t most_spares = 512;
  constexpr std::size_t largest_spare = 3072;
  if (spare_exchanges_.size() < most_spares && memory_used <= largest_spare)
    spare_exchanges_.push_back(std::move(exchange));
}

void Http2Server::remove(ServerConnection& connection) {
  loop_.post([this, key = &connection] {
    connections_.erase(key);
    --listener_.connections;
  });
}

void Http2Server::schedule_sweep() {
  constexpr auto interval = std::chrono::milliseconds(100);
  next_sweep_ = Clock::now() + interval;
  sweep_timer_.start(interval, [this] {
    if (!connections_.empty()) schedule_sweep();
    for (const auto& entry : connections_) entry.second->check_timeouts();
  });
}

}  // namespace sidf
