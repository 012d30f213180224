#include "server/worker/audit_gate.hpp"

#include <algorithm>

#include "base/log.hpp"

namespace sidf::server {
namespace {

void release_all(std::vector<Work*>& works, bool written) {
  for (Work* work : std::exchange(works, {})) {
    work->unrecorded = !written;
    work->on_done();
  }
}

}  // namespace

bool AuditGate::can_record(const Work& work, Clock::time_point now) const {
  return trail_ == nullptr || trail_->writable(now) ||
         std::none_of(work.items.begin(), work.items.end(), needs_audit_line);
}

void AuditGate::pass(Work& work) {
  if (trail_ == nullptr) return work.on_done();
  const std::size_t size_before = lines_.size();
  for (const Deconcealment& item : work.items) {
    if (!item.pending() && needs_audit_line(item)) append_audit_line(lines_, work.requester, item);
  }
  if (lines_.size() == size_before) return work.on_done();
  waiting_.push_back(&work);
  if (!std::exchange(writing_, true)) loop_.post([this] { write_next(); });
}

void AuditGate::write_next() {
  writing_ = !lines_.empty();
  if (!writing_) return;
  being_written_.swap(waiting_);
  trail_->append(lines_, [this](bool written) { loop_.post([this, written] { on_written(written); }); });
  lines_.clear();
  stall_timer_.start(AuditTrail::longest_write, [this] { give_up(); });
}

void AuditGate::on_written(bool written) {
  stall_timer_.cancel();
  release_all(being_written_, written);
  write_next();
}

// A write is overdue, so the callers get 503 and wait no longer. Their lines are kept, and are written once the disk is
// back.
void AuditGate::give_up() {
  static log::Throttle stalls;
  if (!being_written_.empty())
    stalls.write(log::Level::error, [] { return "a write to the audit file is overdue; SUCIs get 503 until it ends"; });
  release_all(being_written_, false);
  release_all(waiting_, false);
  stall_timer_.start(AuditTrail::longest_write, [this] { give_up(); });
}

}  // namespace sidf::server
