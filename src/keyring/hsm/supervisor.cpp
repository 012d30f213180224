#include "keyring/hsm/supervisor.hpp"

#include <algorithm>
#include <atomic>

#include "base/text.hpp"

namespace sidf::keyring::hsm {
namespace {

/// The patience is half of the default request_timeout, so that a request hears of the loss and not of congestion.
constexpr CallThreads::Limits agreement_limits = {.at_once = 8, .threads = 16, .patience = std::chrono::seconds(5)};
constexpr std::chrono::seconds idle_probe_interval{1};
constexpr std::chrono::milliseconds lost_probe_interval{500};

}  // namespace

/// A key, and what is known of its health. Jobs share it with the proxy, since a job that hangs outlives a reload.
struct Supervisor::KeyState {
  explicit KeyState(std::unique_ptr<BlockingKey> key) : blocking(std::move(key)) {}

  std::unique_ptr<BlockingKey> blocking;
  std::atomic<bool> lost{false};
  // The supervisor's mutex guards the rest.
  std::string why_lost;
  Clock::time_point last_worked = Clock::now();
  /// When to probe the key. It is set while the key is lost, or in doubt because another key was lost.
  std::optional<Clock::time_point> probe_at;
};

/// What a job found. It may be read only if the job ended in time, since one that was given up may still write to it.
struct Supervisor::Attempt {
  KemStatus status = KemStatus::unavailable;
  SecretArray<32> secret;
  std::optional<std::string> why_lost;
};

/// Stands for an HSM's key in a KeySet. Neither its methods nor its destructor call the module on the caller's thread.
class Supervisor::KeyProxy final : public RemoteKey {
 public:
  KeyProxy(Supervisor& supervisor, std::shared_ptr<KeyState> key)
      : RemoteKey(key->blocking->public_key()), supervisor_(supervisor), key_(std::move(key)) {}
  ~KeyProxy() override { supervisor_.remove(key_); }

  const KeyHolder& holder() const override { return supervisor_.holder_; }
  bool available() const override { return !key_->lost; }
  void agree(ByteView encapsulation, Agreed agreed) const override {
    supervisor_.agree(key_, encapsulation, std::move(agreed));
  }

 private:
  Supervisor& supervisor_;
  std::shared_ptr<KeyState> key_;
};

Supervisor::Supervisor() : holder_{agreement_limits.at_once}, threads_(agreement_limits) {}

std::unique_ptr<PrivateKey> Supervisor::add(std::unique_ptr<BlockingKey> key, const std::string& name) {
  const auto state = std::make_shared<KeyState>(std::move(key));
  auto proxy = std::make_unique<KeyProxy>(*this, state);
  const std::lock_guard lock(mutex_);
  if (keys_.empty()) name_ = name;
  keys_.push_back(state);
  return proxy;
}

void Supervisor::remove(const std::shared_ptr<KeyState>& key) {
  const std::lock_guard lock(mutex_);
  std::erase(keys_, key);
  if (keys_.empty()) reported_lost_ = false;
}

std::optional<Health> Supervisor::health() {
  const std::lock_guard lock(mutex_);
  if (keys_.empty()) return std::nullopt;
  return Health{name_, std::any_of(keys_.begin(), keys_.end(), [](const auto& key) { return !key->lost; })};
}

template <typename Step>
void Supervisor::make(Attempt& attempt, const Step& step) {
  try {
    attempt.status = step();
  } catch (const std::exception& error) {
    attempt.why_lost = error.what();
  }
  if (!*CallThreads::given_up()) return;
  // A call that was given up has returned after all, so the next probe need not wait.
  const std::lock_guard lock(mutex_);
  unanswered_probes_ = 0;
}

void Supervisor::agree(const std::shared_ptr<KeyState>& key, ByteView encapsulation, RemoteKey::Agreed agreed) {
  if (key->lost) return agreed(KemStatus::unavailable, {});
  const auto attempt = std::make_shared<Attempt>();
  threads_.post(
      [this, key, attempt, peer = Bytes(encapsulation.begin(), encapsulation.end())] {
        if (!key->lost) make(*attempt, [&] { return key->blocking->agree(peer, attempt->secret); });
      },
      [this, key, attempt, agreed = std::move(agreed)](bool in_time) {
        {
          const std::lock_guard lock(mutex_);
          record(*key, *attempt, in_time);
        }
        in_time ? agreed(attempt->status, attempt->secret) : agreed(KemStatus::unavailable, {});
      });
}

void Supervisor::probe_next() {
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  // A hung call may never return although the HSM is back, so the probes go on. Each may cost a thread, so the pause
  // between unanswered ones doubles, from 5 s up to 80 s.
  if (unanswered_probes_ != 0 &&
      now < last_probe_ + agreement_limits.patience * (1U << std::min(unanswered_probes_ - 1, 4U)))
    return;
  const std::shared_ptr<KeyState> key = key_to_probe(now);
  if (!key) return;
  ++unanswered_probes_;
  last_probe_ = now;
  const auto attempt = std::make_shared<Attempt>();
  threads_.post(
      [this, key, attempt] {
        make(*attempt, [&] {
          key->lost ? key->blocking->recover() : key->blocking->verify();
          return KemStatus::ok;
        });
      },
      [this, key, attempt](bool in_time) {
        on_probed(*key, *attempt, in_time);
        if (in_time) probe_next();
      });
}

// The keys that work share one probe a second, so that many keys cost a slow HSM no more than one key does.
std::shared_ptr<Supervisor::KeyState> Supervisor::key_to_probe(Clock::time_point now) {
  const auto due = [&](const std::shared_ptr<KeyState>& key) {
    return key->probe_at.value_or(key->last_worked + idle_probe_interval);
  };
  const bool routine_is_due = now >= last_routine_probe_ + idle_probe_interval;
  std::shared_ptr<KeyState> chosen;
  for (const auto& key : keys_) {
    if ((key->probe_at || routine_is_due) && due(key) <= (chosen ? due(chosen) : now)) chosen = key;
  }
  if (chosen && !chosen->probe_at) last_routine_probe_ = now;
  return chosen;
}

void Supervisor::on_probed(KeyState& key, const Attempt& attempt, bool in_time) {
  const std::lock_guard lock(mutex_);
  if (in_time) unanswered_probes_ = 0;
  if (in_time && attempt.status == KemStatus::ok) {
    key.lost = false;
    key.why_lost.clear();
    key.probe_at.reset();
  }
  record(key, attempt, in_time);
}

void Supervisor::record(KeyState& key, const Attempt& attempt, bool in_time) {
  if (!in_time) return on_hang();
  if (attempt.why_lost) return lose(key, *attempt.why_lost);
  if (attempt.status != KemStatus::ok) return;
  last_answer_ = key.last_worked = Clock::now();
  if (!reported_lost_ || std::any_of(keys_.begin(), keys_.end(), [](const auto& any) { return any->lost.load(); }))
    return;
  reported_lost_ = false;
  log::info(concat("an HSM is back: ", name_));
}

// One hung call is a loss only if the HSM has answered no other call in the meantime.
void Supervisor::on_hang() {
  if (Clock::now() < last_answer_ + agreement_limits.patience) {
    stragglers_.write(log::Level::warn, [&] { return concat("a call hangs in an HSM that answers others: ", name_); });
    return;
  }
  const std::string reason = threads_.all_taken()
                                 ? concat("it hangs in all ", agreement_limits.threads,
                                          " threads; restart sidf if it is back and they stay so")
                                 : concat("it hangs: no answer for ", agreement_limits.patience.count(), " s");
  for (const auto& key : keys_) lose(*key, reason);
}

// A reason is logged once for the HSM, however many keys give it, and not for a key that a reload has removed.
void Supervisor::lose(KeyState& key, const std::string& reason) {
  const Clock::time_point now = Clock::now();
  const auto gave_reason = [&](const auto& other) { return other->why_lost == reason; };
  const auto is_key = [&](const auto& other) { return other.get() == &key; };
  if (std::any_of(keys_.begin(), keys_.end(), is_key) && std::none_of(keys_.begin(), keys_.end(), gave_reason)) {
    log::error(concat("an HSM is lost: ", name_, ": ", reason));
    reported_lost_ = true;
  }
  key.why_lost = reason;
  key.probe_at = now + lost_probe_interval;
  if (key.lost.exchange(true)) return;
  // The HSM's other keys are probably lost too, so they are probed at once.
  for (const auto& other : keys_) other->probe_at = other->probe_at.value_or(now);
}

}  // namespace sidf::keyring::hsm
