#pragma once

#include <atomic>
#include <vector>

#include "server/telemetry/counters.hpp"
#include "server/worker/audit_gate.hpp"
#include "server/worker/backpressure.hpp"
#include "server/worker/fair_queue.hpp"
#include "server/worker/hsm_queues.hpp"

namespace sidf::server {

/// Opens the SUCIs of one worker's requests, on the worker's own thread. It opens one slice of the queue between two
/// rounds of I/O. A slice holds whatever was waiting, so a busy worker gets the speed of large batches, and an idle one
/// never waits for a batch to fill. Slices are lent to workers that are idle. SUCIs whose key is in an HSM go to
/// HsmQueues.
class Dispatcher {
 public:
  /// One caller's places in the queues.
  struct Client {
    FairQueue::Lane computed;
    HsmQueues::Lanes at_hsms;
    /// The HTTP/2 connection to pause when it is too far ahead. It is null on the ops listener, where a connection has
    /// only one request at a time.
    ServerConnection* connection = nullptr;
  };

  Dispatcher(EventLoop& loop, WorkerCounters& counters, AuditTrail* audit, std::size_t queue_limit);

  /// Names another worker that slices may be lent to. Call it before any worker runs.
  void add_peer(Dispatcher& peer) { peers_.push_back(&peer); }

  /// Queues work whose items are parsed and have their keys. Its on_done is called on this thread, perhaps before this
  /// returns. Returns false, and never calls on_done, if the queue is full.
  [[nodiscard]] bool submit(Client& client, Work& work);

  /// Tells of a request that was refused for overload.
  void on_refusal(ServerConnection& connection);
  void forget(ServerConnection& connection) { backpressure_.forget(connection); }

 private:
  /// Sorts the work's SUCIs into one share for this CPU and one for each HSM.
  static void divide(Work& work);
  void run_slice();
  void lend_to_idle_peers();
  /// How many SUCIs a lent slice holds: an even share of the queue, in whole vectors.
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
  // Other workers read these two, to choose whom to lend a slice.
  std::atomic<bool> busy_{false};
  std::atomic<unsigned> borrowed_slices_{0};
};

}  // namespace sidf::server
