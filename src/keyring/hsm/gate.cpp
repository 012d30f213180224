#include "keyring/hsm/gate.hpp"

#include <algorithm>

#include "keyring/hsm/call_threads.hpp"

namespace sidf::keyring::hsm {

void Gate::lock_shared() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !closed_; });
  sharers_.push_back(CallThreads::given_up());
}

void Gate::unlock_shared() {
  const std::lock_guard lock(mutex_);
  std::erase(sharers_, CallThreads::given_up());
  if (closed_) changed_.notify_all();
}

bool Gate::try_lock() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !closed_; });
  closed_ = true;
  const auto hangs = [](const std::atomic<bool>* given_up) { return given_up->load(); };
  while (!sharers_.empty() && std::none_of(sharers_.begin(), sharers_.end(), hangs))
    changed_.wait_for(lock, std::chrono::milliseconds(50));
  closed_ = sharers_.empty();
  changed_.notify_all();
  return closed_;
}

void Gate::unlock() {
  const std::lock_guard lock(mutex_);
  closed_ = false;
  changed_.notify_all();
}

}  // namespace sidf::keyring::hsm
