#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <span>
#include <vector>

#include "server/access/audit_line.hpp"
#include "server/net/event_loop.hpp"
#include "suci/core/deconcealment.hpp"
#include "suci/crypto/remote_key.hpp"

namespace sidf::server {

class Work;

/// The HSM that holds the item's key, or null if the key is in this process.
inline const KeyHolder* hsm_of(const Deconcealment& item) {
  const RemoteKey* key = item.key != nullptr ? item.key->private_key->remote() : nullptr;
  return key != nullptr ? &key->holder() : nullptr;
}

/// The part of a request that waits in one queue. A batch has one share for each HSM that it needs, and one for the
/// keys that are in this process.
struct Share {
  Work* work = nullptr;
  /// Null for the keys that are in this process.
  const KeyHolder* hsm = nullptr;
  /// How many of the share's SUCIs are still in the queue.
  std::size_t untaken = 0;
  /// The index in the work's items from which to look for the next of them.
  std::size_t cursor = 0;
  /// The same client's next share in the queue.
  Share* next = nullptr;
};

/// The SUCIs of one request. The object, and all that its members point to, must live until on_done is called.
class Work {
 public:
  virtual ~Work() = default;

  /// Whether nobody waits for the result any more, so that the remaining SUCIs need not be opened.
  virtual bool abandoned() const = 0;
  virtual void on_done() = 0;

  std::span<Deconcealment> items;
  std::span<const std::string_view> texts;
  Requester requester;
  /// Set before on_done if this work could not be written to the audit trail. The caller must then get no result.
  bool unrecorded = false;

 private:
  friend class Dispatcher;
  friend class FairQueue;

  Clock::time_point arrived_;
  Share computed_;
  std::vector<Share> at_hsms_;
  std::size_t unfinished_ = 0;
};

/// The SUCIs that are taken from a queue together, and opened in one go.
struct Slice {
  /// The first `size` entries name the request of each SUCI that was taken.
  std::array<Work*, max_batch> works;
  std::size_t size = 0;
  /// The first `wanted` entries are the SUCIs to open. Those of abandoned requests are left out.
  std::array<Deconcealment*, max_batch> items;
  std::size_t wanted = 0;

  void open() const { open_pending(std::span(items).first(wanted)); }
};

/// A bounded queue of pending SUCIs in which clients take turns.
class FairQueue {
 public:
  /// One client's part of the queue. It must outlive the work in it.
  class Lane {
   public:
    std::size_t size() const { return size_; }

   private:
    friend class FairQueue;

    Share* first_ = nullptr;
    Share* last_ = nullptr;
    std::size_t size_ = 0;
  };

  explicit FairQueue(std::size_t limit) : limit_(limit) {}

  std::size_t size() const { return size_; }
  /// Whether one slice would empty the queue, and at least half of its room is free.
  bool is_short() const { return size_ <= std::min(max_batch, limit_ / 2); }

  /// Whether the client has only a few SUCIs in the queue. Such a client is let in until the queue holds four times its
  /// limit, so that another client's flood does not shut it out.
  bool is_modest(const Lane& lane) const;

  /// An empty queue has room for any request, even for a batch that exceeds the limit.
  bool has_room(const Lane& lane, std::size_t count) const;
  /// Returns false, and changes nothing, if there is no room.
  bool push(Lane& lane, Share& share);

  /// Takes up to `most` SUCIs, from the client whose turn it is and then from the next ones.
  Slice take(std::size_t most);

 private:
  std::size_t limit_;
  std::size_t size_ = 0;
  std::deque<Lane*> turns_;
};

}  // namespace sidf::server
