#pragma once

#include <functional>
#include <map>
#include <memory>

#include "server/worker/fair_queue.hpp"

namespace sidf::server {

/// One worker's SUCIs that wait for HSMs. Each HSM has its own queue, so a slow one delays no other. It gets only a
/// copy of the ephemeral key, so a call that hangs holds nothing of the request.
class HsmQueues {
 public:
  using Lanes = std::map<const keyring::hsm::Hsm*, FairQueue::Lane>;
  using Opened = std::function<void(const Slice&)>;

  /// `opened` is called from the loop.
  HsmQueues(EventLoop& loop, std::size_t limit, Opened opened);
  HsmQueues(const HsmQueues&) = delete;
  HsmQueues& operator=(const HsmQueues&) = delete;
  ~HsmQueues();

  std::size_t size() const { return size_; }

  bool have_room(Lanes& lanes, std::span<const Share> shares);
  /// They must have room.
  void push(Lanes& lanes, std::span<Share> shares);

 private:
  struct Queue {
    explicit Queue(std::size_t limit) : waiting(limit) {}

    FairQueue waiting;
    std::size_t under_way = 0;
  };
  struct ReturnPath;

  Queue& queue_at(const keyring::hsm::Hsm* hsm) { return queues_.try_emplace(hsm, limit_).first->second; }
  void feed(Queue& queue);
  void begin(Queue& queue, Work& work, Deconcealment& item);
  void end(Queue& queue, Work& work, Deconcealment* item);

  EventLoop& loop_;
  std::size_t limit_;
  Opened opened_;
  std::map<const keyring::hsm::Hsm*, Queue> queues_;
  std::size_t size_ = 0;
  std::shared_ptr<ReturnPath> return_path_;
};

}  // namespace sidf::server
