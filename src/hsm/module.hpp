#pragma once

#include <p11-kit/pkcs11.h>

#include <chrono>
#include <cstdint>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <vector>

namespace sidf::hsm {

/// A PKCS#11 library. It is initialised once in a process, so it outlives the keys and their reloads.
class Module {
 public:
  explicit Module(CK_FUNCTION_LIST* functions) : functions_(functions) {}

  /// The library at `path`; without one, those registered with p11-kit, or the one of them called `name`.
  /// Throws SetupError.
  static std::vector<Module*> find(const std::string& path, const std::string& name);

  /// Hold it during every call into the library.
  [[nodiscard]] std::shared_lock<std::shared_mutex> use() { return std::shared_lock(mutex_); }
  CK_FUNCTION_LIST* operator->() const { return functions_; }

  /// Take it before use() to look for an HSM or open a session: SoftHSM's C_GetTokenInfo is not thread-safe.
  [[nodiscard]] std::unique_lock<std::mutex> opening() { return std::unique_lock(opening_mutex_); }

  /// Sessions of an earlier generation are gone. Read it while holding use().
  std::uint64_t generation() const { return generation_; }

  /// Many libraries look for HSMs only when they are initialised. Does nothing if it ran within a second.
  void restart();

 private:
  CK_FUNCTION_LIST* functions_;
  std::shared_mutex mutex_;
  std::mutex opening_mutex_;
  std::uint64_t generation_ = 0;
  std::chrono::steady_clock::time_point last_restart_;
};

}  // namespace sidf::hsm
