#pragma once

#include <deque>
#include <vector>

#include "server/http/server_connection.hpp"
#include "server/worker/fair_queue.hpp"

namespace sidf::server {

/// Decides when a worker stops reading a connection. The connection's requests then wait in its socket, and cost
/// nothing.
///
/// There are two rules. A connection is read only a few hundred SUCIs ahead of its answers, which keeps the queue short
/// and in the CPU's cache. And refusals get only a fixed share of the thread's time: a 503 costs a third of an answer,
/// so refusing all of a flood would leave no time for answers. Beyond that share, the greedy connections are paused and
/// read in turn.
class Backpressure {
 public:
  explicit Backpressure(const FairQueue& queue) : queue_(queue) {}

  /// Call this when a request of the connection was queued in `lane`.
  void on_queued(ServerConnection& connection, const FairQueue::Lane& lane);
  /// Call this when a request of the connection got 503.
  void on_refusal(ServerConnection& connection);
  /// Call this after each slice, with the time that it took. It resumes the connections that have caught up, and at
  /// most one that awaits its turn. While any_awaiting_turn holds, go on calling it even with nothing to compute.
  void on_work_done(Duration spent);
  bool any_awaiting_turn() const { return !awaiting_turn_.empty(); }
  /// Call this before the connection is destroyed.
  void forget(ServerConnection& connection);

 private:
  struct Ahead {
    ServerConnection* connection;
    const FairQueue::Lane* lane;
  };

  void wait_for_turn(ServerConnection& connection);

  const FairQueue& queue_;
  /// The connections that are paused by the first rule, until their lanes are short again.
  std::vector<Ahead> ahead_;
  /// The connections that are paused by the second rule.
  std::deque<ServerConnection*> awaiting_turn_;
  /// The time that may go into refusals. Time spent on answers adds to it, and each refusal takes some away.
  Duration credit_{};
  /// Whether greedy connections are read on until the queue overflows and they get 503. This turns on when the credit
  /// is full, and off when it is spent. So a short burst only has to wait, and most answers in a flood come from a
  /// short queue.
  bool refusing_ = false;
};

}  // namespace sidf::server
