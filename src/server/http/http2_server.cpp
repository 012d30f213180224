#include "server/http/http2_server.hpp"

#include <malloc.h>

#include <algorithm>

#include "base/log.hpp"
#include "base/text.hpp"

namespace sidf::server {

void Http2Server::set_tls(SharedTls tls) {
  tls_ = std::move(tls);
  for (const auto& entry : connections_) {
    ServerConnection& connection = *entry.second;
    if (connection.established()) connection.guarded([&connection] { connection.dismiss_unless_admitted(); });
  }
}

void Http2Server::adopt(FileDescriptor socket, bool surplus) {
  try {
    if (connections_.empty()) schedule_sweep();
    std::unique_ptr<ServerConnection> connection = make_connection(surplus);
    connection->attach(loop_, std::move(socket), tls_, tls_ ? tls_->accept() : nullptr);
    const ServerConnection* key = connection.get();
    connections_.emplace(key, std::move(connection));
  } catch (const std::exception& error) {
    --listener_.connections;
    static log::Throttle failures;
    failures.write(log::Level::error, [&] { return concat("cannot take a new connection: ", error.what()); });
  }
}

void Http2Server::drain() {
  for (const auto& entry : connections_) entry.second->stop();
}

void Http2Server::close_all() {
  for (const auto& entry : connections_) entry.second->close("the service is stopping");
}

std::unique_ptr<Exchange> Http2Server::take_exchange() {
  if (spare_exchanges_.empty()) return make_exchange();
  std::unique_ptr<Exchange> exchange = std::move(spare_exchanges_.back());
  spare_exchanges_.pop_back();
  unneeded_spares_ = std::min(unneeded_spares_, spare_exchanges_.size());
  return exchange;
}

void Http2Server::recycle(std::unique_ptr<Exchange> exchange, std::size_t memory_used) {
  // No budget covers the spares, so only those with small buffers are kept.
  constexpr std::size_t largest_spare = 3072;
  if (memory_used <= largest_spare) spare_exchanges_.push_back(std::move(exchange));
}

void Http2Server::drop_unneeded_spares() {
  constexpr std::size_t always_kept = 512;
  // Spares go only after a whole second without use. Under a flood the queue fills several times a second, and needs
  // them each time.
  constexpr auto unneeded_for = std::chrono::seconds(1);
  if (!connections_.empty() && now() - spares_judged_at_ < unneeded_for) return;
  spares_judged_at_ = now();
  if (connections_.empty()) unneeded_spares_ = spare_exchanges_.size();
  if (unneeded_spares_ > 2 * always_kept) {
    spare_exchanges_.resize(spare_exchanges_.size() - unneeded_spares_ + always_kept);
    // With few requests left the burst is over, and its memory can go back to the system.
    if (spare_exchanges_.size() <= 2 * always_kept && !listener_.budget.in_demand()) malloc_trim(0);
  }
  unneeded_spares_ = spare_exchanges_.size();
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
    drop_unneeded_spares();
    for (const auto& entry : connections_) entry.second->check_timeouts();
  });
}

}  // namespace sidf::server
