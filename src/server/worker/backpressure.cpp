#include "server/worker/backpressure.hpp"

#include <algorithm>

namespace sidf::server {
namespace {

/// A connection is paused when more of its SUCIs wait than the first figure, until they are down to the second.
constexpr std::size_t furthest_ahead = 512;
constexpr std::size_t read_again_at = 96;
/// This allows a thread about 2,000 refusals a second.
constexpr Duration credit_per_refusal = std::chrono::microseconds(500);
constexpr Duration most_credit = std::chrono::milliseconds(100);

}  // namespace

void Backpressure::on_queued(ServerConnection& connection, const FairQueue::Lane& lane) {
  if (connection.reading_paused()) return;
  if (lane.size() > furthest_ahead) {
    connection.set_reading_paused(true);
    ahead_.push_back({&connection, &lane});
  } else if (!refusing_ && !queue_.is_short() && lane.size() > max_batch) {
    wait_for_turn(connection);
  }
}

void Backpressure::on_refusal(ServerConnection& connection) {
  credit_ = std::max(credit_ - credit_per_refusal, -4 * most_credit);
  if (credit_ < Duration::zero()) refusing_ = false;
  if (!refusing_ && !connection.reading_paused()) wait_for_turn(connection);
}

void Backpressure::wait_for_turn(ServerConnection& connection) {
  connection.set_reading_paused(true);
  awaiting_turn_.push_back(&connection);
}

void Backpressure::on_work_done(Duration spent) {
  const bool caught_up_with_all = queue_.size() == 0 && awaiting_turn_.empty() && ahead_.empty();
  credit_ = caught_up_with_all ? Duration::zero() : std::min(credit_ + spent, most_credit);
  refusing_ = !caught_up_with_all && (refusing_ || credit_ == most_credit);
  std::erase_if(ahead_, [](const Ahead& entry) {
    const bool caught_up = entry.lane->size() <= read_again_at;
    if (caught_up) entry.connection->set_reading_paused(false);
    return caught_up;
  });
  if (!awaiting_turn_.empty() && (queue_.is_short() || refusing_)) {
    awaiting_turn_.front()->set_reading_paused(false);
    awaiting_turn_.pop_front();
  }
}

void Backpressure::forget(ServerConnection& connection) {
  std::erase_if(ahead_, [&](const Ahead& entry) { return entry.connection == &connection; });
  std::erase(awaiting_turn_, &connection);
}

}  // namespace sidf::server
