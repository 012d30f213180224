#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <vector>

namespace sidf::keyring::hsm {

/// A shared mutex for the jobs of a CallThreads. A job that wants it alone goes before those that want to share it
/// later. That job stops waiting if a sharer is given up, because otherwise one hung call would hold up every other
/// job.
class Gate {
 public:
  void lock_shared();
  void unlock_shared();

  /// Unlike a standard mutex's, this waits for the sharers. It returns false only if one of them is given up.
  bool try_lock();
  void unlock();

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  /// For each sharer, whether its job was given up.
  std::vector<const std::atomic<bool>*> sharers_;
  /// Whether a job has the gate alone, or waits to have it so.
  bool closed_ = false;
};

}  // namespace sidf::keyring::hsm
