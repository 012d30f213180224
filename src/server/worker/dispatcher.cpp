#include "server/worker/dispatcher.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "base/text.hpp"
#include "report/problem.hpp"

namespace sidf::server {
namespace {

/// Counts a finished item, and logs it as far as the settings allow.
void report_outcome(const Deconcealment& item, std::string_view text, OutcomeCounters& counters) {
  counters.add(labels_of(item));

  static log::Throttle refusals;
  if (item.fault) {
    refusals.write(log::Level::warn, [&] {
      return concat("SUCI refused with ", report::problem_for(*item.fault).cause, ": ", describe_fault(item),
                    log::shows_identities() ? concat("; suci=", text) : "");
    });
  } else if (log::enabled(log::Level::debug)) {
    log::write(log::Level::debug, concat("SUCI deconcealed with ",
                                         item.key != nullptr ? concat("key ", item.key->id_text()) : "the null scheme",
                                         log::shows_identities() ? concat("; supi=", item.supi, " suci=", text) : ""));
  }
}

}  // namespace

Dispatcher::Dispatcher(EventLoop& loop, WorkerCounters& counters, AuditTrail* audit, std::size_t queue_limit)
    : loop_(loop),
      counters_(counters),
      audit_gate_(loop, audit),
      computed_(queue_limit),
      at_hsms_(loop, queue_limit, [this](const Slice& slice) { complete(slice); }) {}

bool Dispatcher::submit(Client& client, Work& work) {
  work.arrived_ = Clock::now();
  work.unrecorded = !audit_gate_.can_record(work, work.arrived_);
  if (work.unrecorded) {
    work.on_done();
    return true;
  }
  divide(work);
  if (work.unfinished_ == 0) {
    finish(work, work.arrived_);
    return true;
  }
  const bool computes = work.computed_.untaken != 0;
  if (!work.at_hsms_.empty() && !at_hsms_.have_room(client.at_hsms, work.at_hsms_)) return false;
  if (computes && !computed_.push(client.computed, work.computed_)) return false;
  if (!work.at_hsms_.empty()) {
    at_hsms_.push(client.at_hsms, work.at_hsms_);
    counters_.queue_depth.set(computed_.size() + at_hsms_.size());
  }
  if (!computes) return true;
  if (client.connection != nullptr) backpressure_.on_queued(*client.connection, client.computed);
  if (!busy_.load(std::memory_order_relaxed)) {
    busy_.store(true, std::memory_order_relaxed);
    loop_.post([this] { run_slice(); });
  }
  return true;
}

void Dispatcher::divide(Work& work) {
  work.computed_ = {&work};
  work.at_hsms_.clear();
  work.unfinished_ = 0;
  const auto share_at = [&](const KeyHolder* hsm) -> Share& {
    for (Share& share : work.at_hsms_) {
      if (share.hsm == hsm) return share;
    }
    return work.at_hsms_.emplace_back(Share{&work, hsm});
  };
  for (const Deconcealment& item : work.items) {
    if (!item.pending()) continue;
    const KeyHolder* hsm = hsm_of(item);
    ++(hsm == nullptr ? work.computed_ : share_at(hsm)).untaken;
    ++work.unfinished_;
  }
}

void Dispatcher::on_refusal(ServerConnection& connection) {
  // While there is nothing to compute, refusals take no time from answers, and need no limit.
  if (busy_.load(std::memory_order_relaxed)) backpressure_.on_refusal(connection);
}

void Dispatcher::run_slice() {
  const Clock::time_point start = Clock::now();
  lend_to_idle_peers();
  const Slice slice = computed_.take(max_batch);
  slice.open();
  complete(slice);
  backpressure_.on_work_done(Clock::now() - start);
  if (computed_.size() != 0 || backpressure_.any_awaiting_turn()) return loop_.post([this] { run_slice(); });
  busy_.store(false, std::memory_order_relaxed);
}

std::size_t Dispatcher::share_for_lending() const {
  const std::size_t share = computed_.size() / (peers_.size() + 1) / vector_lanes * vector_lanes;
  return std::clamp(share, vector_lanes, max_batch);
}

void Dispatcher::lend_to_idle_peers() {
  const std::size_t share = share_for_lending();
  // Each idle peer gets one slice, and then a second. That one keeps the peer at work while this thread is busy with
  // its own slice and with I/O.
  for (const unsigned backlog : {0U, 1U}) {
    for (Dispatcher* peer : peers_) {
      if (computed_.size() < 2 * share) return;
      if (peer->busy_.load(std::memory_order_relaxed) ||
          peer->borrowed_slices_.load(std::memory_order_relaxed) > backlog)
        continue;
      ++peer->borrowed_slices_;
      peer->loop_.post([this, peer, slice = computed_.take(share)] {
        slice.open();
        --peer->borrowed_slices_;
        loop_.post([this, slice] { complete(slice); });
      });
    }
  }
}

void Dispatcher::complete(const Slice& slice) {
  if (slice.wanted != 0) counters_.batch_size.observe(slice.wanted);
  counters_.queue_depth.set(computed_.size() + at_hsms_.size());
  const Clock::time_point now = Clock::now();
  for (Work* work : std::span(slice.works).first(slice.size)) {
    if (--work->unfinished_ == 0) finish(*work, now);
  }
}

void Dispatcher::finish(Work& work, Clock::time_point now) {
  for (std::size_t i = 0; i < work.items.size(); ++i) {
    if (!work.items[i].pending()) report_outcome(work.items[i], work.texts[i], counters_.outcomes);
  }
  counters_.latency.observe(
      static_cast<std::uint64_t>(std::chrono::duration_cast<std::chrono::microseconds>(now - work.arrived_).count()));
  audit_gate_.pass(work);
}

}  // namespace sidf::server
