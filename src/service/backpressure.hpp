#pragma once

#include <algorithm>
#include <deque>

#include "transport/server_connection.hpp"

namespace sidf {

/// A refusal costs a third of an answer, so refusing all of a flood would starve the answers. A connection that
/// was refused is therefore not read until the queue has room, or until refusals are back within their share of
/// the thread's time. Meanwhile its requests wait in its socket.
class Backpressure {
 public:
  void on_refusal(ServerConnection& connection) {
    credit_ = std::max(credit_ - time_per_refusal, -most_credit);
    if (connection.reading_paused()) return;
    connection.set_reading_paused(true);
    paused_.push_back(&connection);
  }

  void on_work_done(Duration spent, bool queue_has_room) {
    credit_ = std::min(credit_ + spent, most_credit);
    if (queue_has_room || credit_ > Duration::zero()) resume_one();
  }

  void on_queue_empty() {
    while (!paused_.empty()) resume_one();
  }

  void forget(ServerConnection& connection) { std::erase(paused_, &connection); }

 private:
  static constexpr Duration time_per_refusal = std::chrono::microseconds(100);
  static constexpr Duration most_credit = std::chrono::milliseconds(100);

  void resume_one() {
    if (paused_.empty()) return;
    paused_.front()->set_reading_paused(false);
    paused_.pop_front();
  }

  std::deque<ServerConnection*> paused_;
  Duration credit_ = most_credit;
};

}  // namespace sidf
