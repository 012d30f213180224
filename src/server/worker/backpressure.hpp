#pragma once

#include <deque>
#include <vector>

#include "server/http/server_connection.hpp"
#include "server/worker/fair_queue.hpp"

namespace sidf::server {

/// Decides when a worker stops reading a connection, whose requests then wait in its socket.
///
/// A connection is read only so far ahead of its answers, which keeps the queue short and in the CPU's cache. And
/// since a refusal costs a third of an answer, refusing all of a flood would starve the answers: refusals get a
/// fixed share of the thread's time, and beyond it the greedy connections take turns.
class Backpressure {
 public:
  explicit Backpressure(const FairQueue& queue) : queue_(queue) {}

  void on_queued(ServerConnection& connection, const FairQueue::Lane& lane);
  void on_refusal(ServerConnection& connection);
  /// Lets one connection have its turn. Call it again, even with nothing to compute, while any_awaiting_turn.
  void on_work_done(Duration spent);
  bool any_awaiting_turn() const { return !awaiting_turn_.empty(); }
  void forget(ServerConnection& connection);

 private:
  struct Ahead {
    ServerConnection* connection;
    const FairQueue::Lane* lane;
  };

  void wait_for_turn(ServerConnection& connection);

  const FairQueue& queue_;
  std::vector<Ahead> ahead_;
  std::deque<ServerConnection*> awaiting_turn_;
  /// Time spent on answers earns it, and each refusal spends some.
  Duration credit_{};
  /// The queue may fill and overflow only once the credit is full, and until it is spent. So a short burst is made to
  /// wait, and a flood's answers mostly come from a short queue.
  bool refusing_ = false;
};

}  // namespace sidf::server
