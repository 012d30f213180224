#pragma once

#include <atomic>
#include <vector>

#include "server/telemetry/counters.hpp"
#include "server/worker/audit_gate.hpp"
#include "server/worker/backpressure.hpp"
#include "server/worker/fair_queue.hpp"
#include "server/worker/hsm_queues.hpp"

namespace sidf::server {

/// Runs one worker's key agreements on its own thread, a slice at a time between rounds of I/O, so that a slice
/// holds whatever was waiting and nothing waits for a slice. It lends slices to workers that are idle, and
/// leaves keys in HSMs to HsmQueues.
class Dispatcher {
 public:
  /// One caller's places in the queues.
  struct Client {
    FairQueue::Lane computed;
    HsmQueues::Lanes at_hsms;
    /// The connection to stop reading when it is too far ahead, if it is one that multiplexes.
    ServerConnection* connection = nullptr;
  };

  Dispatcher(EventLoop& loop, WorkerCounters& counters, AuditTrail* audit, std::size_t queue_limit);

  /// Call it before any worker runs.
  void add_peer(Dispatcher& peer) { peers_.push_back(&peer); }

  /// Takes resolved items. on_done is called on this thread, perhaps at once. False if the queue is full.
  [[nodiscard]] bool submit(Client& client, Work& work);

  /// Tells of a request that was refused for overload.
  void on_refusal(ServerConnection& connection);
  void forget(ServerConnection& connection) { backpressure_.forget(connection); }

 private:
  static void divide(Work& work);
  void run_slice();
  void lend_to_idle_peers();
  std::size_t share_for_lending() const;
  void complete(const Slice& slice);
  void finish(Work& work, Clock::time_point now);

  EventLoop& loop_;
  WorkerCounters& counters_;
  AuditGate audit_gate_;
  std::vector<Dispatcher*> peers_;
  FairQueue computed_;
  HsmQueues at_hsms_;
  Backpressure backpressure_{computed_};
  // Peers read these two.
  std::atomic<bool> busy_{false};
  std::atomic<unsigned> borrowed_slices_{0};
};

}  // namespace sidf::server
