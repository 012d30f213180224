#pragma once

#include <string>
#include <vector>

#include "server/access/audit_trail.hpp"
#include "server/worker/fair_queue.hpp"

namespace sidf::server {

/// Keeps a SUPI from leaving before its audit line is written. Each worker has one gate, which holds finished work back
/// until the kernel has its lines. All the work that finishes during one write shares the next write.
class AuditGate {
 public:
  /// If `trail` is null, all work passes at once.
  AuditGate(EventLoop& loop, AuditTrail* trail) : loop_(loop), trail_(trail), stall_timer_(loop) {}

  /// Returns false if the work needs a line and the trail cannot be written now. No key should then be used for it.
  bool can_record(const Work& work, Clock::time_point now) const;

  /// Writes the work's lines, and then calls its on_done. If the write fails or takes too long, `unrecorded` is set
  /// first.
  void pass(Work& work);

 private:
  void write_next();
  void on_written(bool written);
  void give_up();

  EventLoop& loop_;
  AuditTrail* trail_;
  Timer stall_timer_;
  /// The lines for the next write, and the work that they belong to.
  std::string lines_;
  std::vector<Work*> waiting_;
  /// The work whose lines the trail's thread is writing now.
  std::vector<Work*> being_written_;
  bool writing_ = false;
};

}  // namespace sidf::server
