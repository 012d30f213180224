#include "keyring/hsm/hsm.hpp"

#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace sidf::keyring::hsm {
namespace {

/// The patience is half of the default request_timeout, so that a request hears of the loss and not of congestion.
constexpr CallThreads::Limits agreement_limits = {
    .at_once = HsmKey::agreements_at_once, .threads = 16, .patience = std::chrono::seconds(5)};
constexpr std::chrono::seconds idle_probe_interval{1};
constexpr std::chrono::milliseconds lost_probe_interval{500};

struct KnownHsms {
  static KnownHsms& instance() {
    static KnownHsms& known = *new KnownHsms;  // never destroyed, since their threads never end
    return known;
  }

  std::mutex mutex;
  std::map<std::pair<const Module*, std::string>, Hsm> by_identity;
};

std::string unused_name(const std::string& label, const std::vector<Health>& in_use) {
  std::string name = label;
  const auto has_name = [&](const Health& other) { return other.name == name; };
  for (unsigned number = 2; std::any_of(in_use.begin(), in_use.end(), has_name); ++number)
    name = concat(label, " (", number, ")");
  return name;
}

}  // namespace

/// What a job found. Only one that ended in time may be read.
struct Hsm::Attempt {
  KemStatus status = KemStatus::unavailable;
  SecretArray<32> secret;
  std::optional<std::string> why_lost;
};

std::vector<Health> health() {
  KnownHsms& known = KnownHsms::instance();
  const std::lock_guard lock(known.mutex);
  std::vector<Health> all;
  for (auto& entry : known.by_identity) {
    if (auto one = entry.second.health()) all.push_back(std::move(*one));
  }
  return all;
}

Hsm& Hsm::of(const Device& device) {
  KnownHsms& known = KnownHsms::instance();
  const std::lock_guard lock(known.mutex);
  return known.by_identity.try_emplace({&device.module(), device.identity()}, device.label()).first->second;
}

Hsm::Hsm(std::string label)
    : label_(std::move(label)), threads_(CallThreads::create(agreement_limits, [this] { probe_next(); })) {}

void Hsm::add(std::shared_ptr<WatchedKey> key) {
  static std::mutex naming;
  const std::lock_guard one_at_a_time(naming);
  const std::vector<Health> in_use = hsm::health();
  const std::lock_guard lock(mutex_);
  if (keys_.empty()) name_ = unused_name(label_, in_use);
  keys_.push_back(std::move(key));
}

void Hsm::remove(const std::shared_ptr<WatchedKey>& key) {
  const std::lock_guard lock(mutex_);
  std::erase(keys_, key);
  if (keys_.empty()) reported_lost_ = false;
}

std::optional<Health> Hsm::health() {
  const std::lock_guard lock(mutex_);
  if (keys_.empty()) return std::nullopt;
  return Health{name_, std::any_of(keys_.begin(), keys_.end(), [](const auto& key) { return !key->lost; })};
}

template <typename Step>
void Hsm::make(Attempt& attempt, const Step& step) {
  try {
    attempt.status = step();
  } catch (const std::exception& error) {
    attempt.why_lost = error.what();
  }
  if (!*CallThreads::given_up()) return;
  // What hung has come back, so the next probe need not wait.
  const std::lock_guard lock(mutex_);
  unanswered_probes_ = 0;
}

void Hsm::agree(const std::shared_ptr<WatchedKey>& key, ByteView encapsulation, HsmKey::Agreed agreed) {
  if (key->lost) return agreed(KemStatus::unavailable, {});
  const auto attempt = std::make_shared<Attempt>();
  threads_.post(
      [this, key, attempt, peer = Bytes(encapsulation.begin(), encapsulation.end())] {
        if (!key->lost) make(*attempt, [&] { return key->link->agree(peer, attempt->secret); });
      },
      [this, key, attempt, agreed = std::move(agreed)](bool in_time) {
        {
          const std::lock_guard lock(mutex_);
          record(*key, *attempt, in_time);
        }
        in_time ? agreed(attempt->status, attempt->secret) : agreed(KemStatus::unavailable, {});
      });
}

void Hsm::probe_next() {
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  // A call may never return although the HSM is back, so probes go on; ever more rarely, as each may cost a thread.
  if (unanswered_probes_ != 0 &&
      now < last_probe_ + agreement_limits.patience * (1U << std::min(unanswered_probes_ - 1, 4U)))
    return;
  const std::shared_ptr<WatchedKey> key = key_to_probe(now);
  if (!key) return;
  ++unanswered_probes_;
  last_probe_ = now;
  const auto attempt = std::make_shared<Attempt>();
  threads_.post(
      [this, key, attempt] {
        make(*attempt, [&] {
          key->lost ? key->link->recover() : key->link->verify();
          return KemStatus::ok;
        });
      },
      [this, key, attempt](bool in_time) {
        on_probed(*key, *attempt, in_time);
        if (in_time) probe_next();
      });
}

// Keys that work take turns, so that many of them cost a slow HSM no more than one.
std::shared_ptr<WatchedKey> Hsm::key_to_probe(Clock::time_point now) {
  const auto due = [&](const std::shared_ptr<WatchedKey>& key) {
    return key->probe_at.value_or(key->last_worked + idle_probe_interval);
  };
  const bool routine_is_due = now >= last_routine_probe_ + idle_probe_interval;
  std::shared_ptr<WatchedKey> chosen;
  for (const auto& key : keys_) {
    if ((key->probe_at || routine_is_due) && due(key) <= (chosen ? due(chosen) : now)) chosen = key;
  }
  if (chosen && !chosen->probe_at) last_routine_probe_ = now;
  return chosen;
}

void Hsm::on_probed(WatchedKey& key, const Attempt& attempt, bool in_time) {
  const std::lock_guard lock(mutex_);
  if (in_time) unanswered_probes_ = 0;
  if (in_time && attempt.status == KemStatus::ok) {
    key.lost = false;
    key.why_lost.clear();
    key.probe_at.reset();
  }
  record(key, attempt, in_time);
}

void Hsm::record(WatchedKey& key, const Attempt& attempt, bool in_time) {
  if (!in_time) return on_hang();
  if (attempt.why_lost) return lose(key, *attempt.why_lost);
  if (attempt.status != KemStatus::ok) return;
  last_answer_ = key.last_worked = Clock::now();
  if (!reported_lost_ || std::any_of(keys_.begin(), keys_.end(), [](const auto& any) { return any->lost.load(); }))
    return;
  reported_lost_ = false;
  log::info(concat("an HSM is back: ", name_));
}

void Hsm::on_hang() {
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

void Hsm::lose(WatchedKey& key, const std::string& reason) {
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
  for (const auto& other : keys_) other->probe_at = other->probe_at.value_or(now);
}

}  // namespace sidf::keyring::hsm
