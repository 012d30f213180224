#include "server/worker/fair_queue.hpp"

#include <algorithm>

namespace sidf::server {

namespace {

/// How many times its limit the queue may hold for modest clients.
constexpr std::size_t room_for_the_modest = 4;

}  // namespace

bool FairQueue::is_modest(const Lane& lane) const {
  return lane.size_ == 0 || lane.size_ < std::min(limit_ / 16, room_for_the_modest * limit_ / (turns_.size() + 1));
}

bool FairQueue::has_room(const Lane& lane, std::size_t count) const {
  return size_ == 0 || size_ + count <= (is_modest(lane) ? room_for_the_modest * limit_ : limit_);
}

bool FairQueue::push(Lane& lane, Share& share) {
  if (!has_room(lane, share.untaken)) return false;
  if (lane.first_ == nullptr) turns_.push_back(&lane);
  (lane.first_ == nullptr ? lane.first_ : lane.last_->next) = &share;
  lane.last_ = &share;
  lane.size_ += share.untaken;
  size_ += share.untaken;
  return true;
}

Slice FairQueue::take(std::size_t most) {
  // A client's turn lasts until the slice is full, so that its answers go out in few writes.
  Slice slice{};
  while (slice.size < most && !turns_.empty()) {
    Lane& lane = *turns_.front();
    turns_.pop_front();
    while (slice.size < most && lane.first_ != nullptr) {
      Share& share = *lane.first_;
      Work& work = *share.work;
      // The HSM is compared first: another worker may be opening an item of another share, so pending() would race with
      // it.
      const auto belongs = [&](const Deconcealment& candidate) {
        return (work.at_hsms_.empty() || hsm_of(candidate) == share.hsm) && candidate.pending();
      };
      while (!belongs(work.items[share.cursor])) ++share.cursor;
      Deconcealment& item = work.items[share.cursor++];
      if (!work.abandoned()) slice.items[slice.wanted++] = &item;
      slice.works[slice.size++] = &work;
      --lane.size_;
      if (--share.untaken == 0) lane.first_ = share.next;
    }
    if (lane.first_ != nullptr) turns_.push_back(&lane);
  }
  size_ -= slice.size;
  return slice;
}

}  // namespace sidf::server
