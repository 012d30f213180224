#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "keyring/hsm/blocking_key.hpp"
#include "keyring/hsm/hsm.hpp"
#include "suci/crypto/remote_key.hpp"

namespace sidf::keyring::hsm {

/// Runs the key agreements of one HSM on threads of its own, and keeps track of which of its keys work. A key is *lost*
/// from a failure that a new connection does not cure, or from a hang, until a probe succeeds. A probe is an agreement
/// whose result is known, so neither a loss nor its end needs a request to show. No method waits for the HSM.
class Supervisor {
 public:
  Supervisor();

  /// Returns the key's proxy, and supervises the key for as long as that lives. If the HSM has no other key, it is
  /// called `name` from now on.
  std::unique_ptr<PrivateKey> add(std::unique_ptr<BlockingKey> key, const std::string& name);

  /// Starts a probe if one is due. The watchdog calls this ten times a second.
  void probe_next();

  /// Empty while the HSM has no key.
  std::optional<Health> health();

  CallThreads& threads() { return threads_; }

 private:
  class KeyProxy;
  struct KeyState;
  struct Attempt;

  void remove(const std::shared_ptr<KeyState>& key);
  void agree(const std::shared_ptr<KeyState>& key, ByteView encapsulation, RemoteKey::Agreed agreed);
  template <typename Step>
  void make(Attempt& attempt, const Step& step);
  void on_probed(KeyState& key, const Attempt& attempt, bool in_time);

  // The caller of these four holds the mutex.
  std::shared_ptr<KeyState> key_to_probe(Clock::time_point now);
  void record(KeyState& key, const Attempt& attempt, bool in_time);
  void on_hang();
  void lose(KeyState& key, const std::string& reason);

  const KeyHolder holder_;
  CallThreads threads_;
  log::Throttle stragglers_;
  /// Guards all that follows.
  std::mutex mutex_;
  std::string name_;
  std::vector<std::shared_ptr<KeyState>> keys_;
  /// Whether the log's last word on this HSM is that it is lost.
  bool reported_lost_ = false;
  Clock::time_point last_answer_;
  Clock::time_point last_probe_;
  /// The last probe of a key that was neither lost nor in doubt.
  Clock::time_point last_routine_probe_;
  unsigned unanswered_probes_ = 0;
};

}  // namespace sidf::keyring::hsm
