#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <vector>

namespace sidf::keyring::hsm {

/// A shared mutex for the jobs of CallThreads. Whoever wants it alone goes before later sharers, but does not wait for
/// one that hangs, which would stop all the others with it.
class Gate {
 public:
  void lock_shared();
  void unlock_shared();

  /// False if a sharer hangs.
  bool try_lock();
  void unlock();

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  /// For each sharer, whether its job was given up.
  std::vector<const std::atomic<bool>*> sharers_;
  bool closed_ = false;
};

}  // namespace sidf::keyring::hsm
