#include "workers/fair_queue.hpp"

#include <algorithm>

namespace sidf {

namespace {

constexpr std::size_t room_for_the_modest = 4;

}  // namespace

bool FairQueue::is_modest(const Lane& lane) const {
  return lane.size_ == 0 || lane.size_ < std::min(limit_ / 16, room_for_the_modest * limit_ / (turns_.size() + 1));
}

bool FairQueue::push(Lane& lane, Work& work, std::size_t pending) {
  if (size_ != 0 && size_ + pending > (is_modest(lane) ? room_for_the_modest * limit_ : limit_)) return false;
  if (lane.first_ == nullptr) turns_.push_back(&lane);
  work.next_ = nullptr;
  work.cursor_ = 0;
  work.untaken_ = work.unfinished_ = pending;
  (lane.first_ == nullptr ? lane.first_ : lane.last_->next_) = &work;
  lane.last_ = &work;
  lane.size_ += pending;
  size_ += pending;
  return true;
}

Slice FairQueue::take(std::size_t most) {
  // A turn lasts until the slice is full, so that its answers go out in few writes.
  Slice slice{};
  while (slice.size < most && !turns_.empty()) {
    Lane& lane = *turns_.front();
    turns_.pop_front();
    while (slice.size < most && lane.first_ != nullptr) {
      Work& work = *lane.first_;
      while (!work.items[work.cursor_].pending()) ++work.cursor_;
      Deconcealment& item = work.items[work.cursor_++];
      if (!work.abandoned()) slice.items[slice.wanted++] = &item;
      slice.works[slice.size++] = &work;
      --lane.size_;
      if (--work.untaken_ == 0) lane.first_ = work.next_;
    }
    if (lane.first_ != nullptr) turns_.push_back(&lane);
  }
  size_ -= slice.size;
  return slice;
}

}  // namespace sidf
