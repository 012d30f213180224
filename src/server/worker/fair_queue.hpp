#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <span>
#include <vector>

#include "keyring/hsm/hsm_key.hpp"
#include "server/access/audit_line.hpp"
#include "server/net/event_loop.hpp"
#include "suci/core/deconcealment.hpp"

namespace sidf::server {

class Work;

/// The HSM that holds the item's key, if one does.
inline const keyring::hsm::Hsm* hsm_of(const Deconcealment& item) {
  if (item.key == nullptr || !item.key->private_key->blocks()) return nullptr;
  return static_cast<const keyring::hsm::HsmKey&>(*item.key->private_key).hsm();
}

/// Those pending SUCIs of a request that wait in one queue.
struct Share {
  Work* work = nullptr;
  /// Null for the keys that are in no HSM.
  const keyring::hsm::Hsm* hsm = nullptr;
  std::size_t untaken = 0;
  std::size_t cursor = 0;
  Share* next = nullptr;
};

/// The SUCIs of one request. It and all that it views must live until on_done.
class Work {
 public:
  virtual ~Work() = default;

  /// Nobody waits for the result any more, so no key need be used.
  virtual bool abandoned() const = 0;
  virtual void on_done() = 0;

  std::span<Deconcealment> items;
  std::span<const std::string_view> texts;
  Requester requester;
  /// Set before on_done if the audit trail lacks this work. Its results must then go nowhere.
  bool unrecorded = false;

 private:
  friend class Dispatcher;
  friend class FairQueue;

  Clock::time_point arrived_;
  Share computed_;
  std::vector<Share> at_hsms_;
  std::size_t unfinished_ = 0;
};

/// As many SUCIs as are opened in one go.
struct Slice {
  /// One entry for each SUCI taken.
  std::array<Work*, max_batch> works;
  std::size_t size = 0;
  /// Those of them that are still wanted.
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
  bool is_short() const { return size_ <= std::min(max_batch, limit_ / 2); }

  /// Past the limit there is still room, up to four times it, for a client that holds little.
  bool is_modest(const Lane& lane) const;

  bool has_room(const Lane& lane, std::size_t count) const;
  /// False if there is no room.
  bool push(Lane& lane, Share& share);

  Slice take(std::size_t most);

 private:
  std::size_t limit_;
  std::size_t size_ = 0;
  std::deque<Lane*> turns_;
};

}  // namespace sidf::server
