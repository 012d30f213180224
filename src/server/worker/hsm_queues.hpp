#pragma once

#include <functional>
#include <map>
#include <memory>

#include "server/worker/fair_queue.hpp"

namespace sidf::server {

/// One worker's SUCIs that wait for HSMs. Each HSM has its own queue, so a slow one delays no other. An HSM gets
/// only a copy of the ephemeral key, so a call that hangs in it holds nothing of the request.
class HsmQueues {
 public:
  /// One client's lane in each HSM's queue.
  using Lanes = std::map<const KeyHolder*, FairQueue::Lane>;
  using Opened = std::function<void(const Slice&)>;

  /// `opened` is called on the loop's thread, with each SUCI that has left its HSM.
  HsmQueues(EventLoop& loop, std::size_t limit, Opened opened);
  HsmQueues(const HsmQueues&) = delete;
  HsmQueues& operator=(const HsmQueues&) = delete;
  ~HsmQueues();

  std::size_t size() const { return size_; }

  bool have_room(Lanes& lanes, std::span<const Share> shares);
  /// The caller must have asked have_room.
  void push(Lanes& lanes, std::span<Share> shares);

 private:
  struct Queue {
    /// The HSM is given twice as many SUCIs as it can work on at once, so that it has work while this thread is busy.
    Queue(const KeyHolder& hsm, std::size_t limit) : waiting(limit), most_under_way(2 * hsm.agreements_at_once) {}

    FairQueue waiting;
    std::size_t most_under_way;
    /// How many SUCIs the HSM has been given and has not answered.
    std::size_t under_way = 0;
  };
  struct ReturnPath;

  Queue& queue_at(const KeyHolder* hsm) { return queues_.try_emplace(hsm, *hsm, limit_).first->second; }
  void feed(Queue& queue);
  void begin(Queue& queue, Work& work, Deconcealment& item);
  void end(Queue& queue, Work& work, Deconcealment* item);

  EventLoop& loop_;
  std::size_t limit_;
  Opened opened_;
  std::map<const KeyHolder*, Queue> queues_;
  std::size_t size_ = 0;
  std::shared_ptr<ReturnPath> return_path_;
};

}  // namespace sidf::server
