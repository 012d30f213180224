#pragma once

#include "keyring/hsm/health.hpp"
#include "keyring/hsm/hsm_key.hpp"
#include "keyring/hsm/key_link.hpp"

namespace sidf::keyring::hsm {

/// A key, as its Hsm sees it.
struct WatchedKey {
  explicit WatchedKey(std::unique_ptr<KeyLink> key_link) : link(std::move(key_link)) {}

  std::unique_ptr<KeyLink> link;
  std::atomic<bool> lost{false};
  // The rest need the Hsm's mutex.
  std::string why_lost;
  Clock::time_point last_worked = Clock::now();
  /// Set while it is lost, or another key's loss puts it in doubt.
  std::optional<Clock::time_point> probe_at;
};

/// Runs the key agreements of one HSM on threads of its own, and knows which of its keys work. It probes them, so
/// neither a loss nor its end needs a request to show. No method blocks.
class Hsm {
 public:
  /// It lasts as long as the process, and keeps its keys if their HSM moves or is replaced.
  static Hsm& of(const Device& device);

  explicit Hsm(std::string label);

  void add(std::shared_ptr<WatchedKey> key);
  void remove(const std::shared_ptr<WatchedKey>& key);

  void agree(const std::shared_ptr<WatchedKey>& key, ByteView encapsulation, HsmKey::Agreed agreed);

  /// Empty while it has no key.
  std::optional<Health> health();

 private:
  struct Attempt;

  template <typename Step>
  void make(Attempt& attempt, const Step& step);
  void probe_next();
  void on_probed(WatchedKey& key, const Attempt& attempt, bool in_time);
  // These need the mutex.
  std::shared_ptr<WatchedKey> key_to_probe(Clock::time_point now);
  void record(WatchedKey& key, const Attempt& attempt, bool in_time);
  void on_hang();
  void lose(WatchedKey& key, const std::string& reason);

  std::string label_;
  log::Throttle stragglers_;
  std::mutex mutex_;
  std::string name_;
  std::vector<std::shared_ptr<WatchedKey>> keys_;
  bool reported_lost_ = false;
  Clock::time_point last_answer_;
  Clock::time_point last_probe_;
  Clock::time_point last_routine_probe_;
  unsigned unanswered_probes_ = 0;
  CallThreads& threads_;  // last, since its ticks begin at once
};

}  // namespace sidf::keyring::hsm
