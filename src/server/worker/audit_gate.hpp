#pragma once

#include <string>
#include <vector>

#include "server/access/audit_trail.hpp"
#include "server/worker/fair_queue.hpp"

namespace sidf::server {

/// Holds one worker's finished work back until the kernel has its audit lines. All that finishes during one write
/// shares the next.
class AuditGate {
 public:
  /// Without a trail, all passes at once.
  AuditGate(EventLoop& loop, AuditTrail* trail) : loop_(loop), trail_(trail), stall_timer_(loop) {}

  /// False if the work needs a line that cannot be written now, so that no key should be used for it.
  bool can_record(const Work& work, Clock::time_point now) const;

  /// Leads to the work's on_done, with `unrecorded` set if its lines were not written in time.
  void pass(Work& work);

 private:
  void write_next();
  void on_written(bool written);
  void give_up();

  EventLoop& loop_;
  AuditTrail* trail_;
  Timer stall_timer_;
  std::string lines_;
  std::vector<Work*> waiting_;
  std::vector<Work*> being_written_;
  bool writing_ = false;
};

}  // namespace sidf::server
