#include "server/worker/hsm_queues.hpp"

#include <algorithm>
#include <mutex>

namespace sidf::server {

/// Brings an HSM's answer back to the worker's thread, or drops it if the worker is gone by then.
struct HsmQueues::ReturnPath {
  void post(Task task) {
    const std::lock_guard lock(mutex);
    if (loop != nullptr) loop->post(std::move(task));
  }

  std::mutex mutex;
  EventLoop* loop = nullptr;
};

HsmQueues::HsmQueues(EventLoop& loop, std::size_t limit, Opened opened)
    : loop_(loop), limit_(limit), opened_(std::move(opened)), return_path_(std::make_shared<ReturnPath>()) {
  return_path_->loop = &loop;
}

HsmQueues::~HsmQueues() {
  const std::lock_guard lock(return_path_->mutex);
  return_path_->loop = nullptr;
}

bool HsmQueues::have_room(Lanes& lanes, std::span<const Share> shares) {
  return std::all_of(shares.begin(), shares.end(), [&](const Share& share) {
    return queue_at(share.hsm).waiting.has_room(lanes[share.hsm], share.untaken);
  });
}

void HsmQueues::push(Lanes& lanes, std::span<Share> shares) {
  for (Share& share : shares) {
    Queue& queue = queue_at(share.hsm);
    size_ += share.untaken;
    queue.waiting.push(lanes[share.hsm], share);
    feed(queue);
  }
}

void HsmQueues::feed(Queue& queue) {
  while (queue.waiting.size() != 0 && queue.under_way < queue.most_under_way) {
    const Slice one = queue.waiting.take(1);
    --size_;
    ++queue.under_way;
    Work& work = *one.works[0];
    if (one.wanted != 0) {
      begin(queue, work, *one.items[0]);
    } else {
      loop_.post([this, &queue, &work] { end(queue, work, nullptr); });
    }
  }
}

void HsmQueues::begin(Queue& queue, Work& work, Deconcealment& item) {
  const auto encapsulation = begin_opening(item);
  if (!encapsulation) return loop_.post([this, &queue, &work, &item] { end(queue, work, &item); });
  const auto agreed = [this, &queue, &work, &item, path = return_path_](KemStatus status, ByteView secret) {
    path->post([this, &queue, &work, &item, status, kept = SecretBytes(secret.begin(), secret.end())] {
      end_opening(item, status, kept);
      end(queue, work, &item);
    });
  };
  item.key->private_key->remote()->agree(*encapsulation, agreed);
}

// `item` is null if nobody wanted it any more.
void HsmQueues::end(Queue& queue, Work& work, Deconcealment* item) {
  --queue.under_way;
  feed(queue);
  opened_({.works = {&work}, .size = 1, .items = {item}, .wanted = item != nullptr ? 1U : 0U});
}

}  // namespace sidf::server
