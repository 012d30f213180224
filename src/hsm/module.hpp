#pragma once

#include <p11-kit/pkcs11.h>

#include <chrono>
#include <cstdint>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

namespace sidf::hsm {

/// A PKCS#11 library. It is loaded once in a process, so it outlives the keys and their reloads.
class Module {
 public:
  explicit Module(CK_FUNCTION_LIST* functions) : functions_(functions) {}

  /// The library at `path`; without one, those registered with p11-kit, or the one of them called `name`.
  /// Throws SetupError.
  static std::vector<Module*> find(const std::string& path, const std::string& name);

  /// Hold one of these two, once, for every call into the library and for the members below them.
  [[nodiscard]] std::shared_lock<std::shared_mutex> use();
  [[nodiscard]] std::unique_lock<std::shared_mutex> use_alone();

  CK_FUNCTION_LIST* operator->() const { return functions_; }

  /// What initialising gave. Some libraries fail there while their HSM is out of reach.
  CK_RV status() const { return status_; }

  /// Sessions of an earlier generation are gone.
  std::uint64_t generation() const { return generation_; }

  /// Take it as well to look at a slot, open a session, log in or search: SoftHSM's C_GetTokenInfo is not thread-safe.
  [[nodiscard]] std::unique_lock<std::mutex> opening() { return std::unique_lock(opening_mutex_); }

  /// Empty if the slot holds no HSM that is set up. Takes opening().
  std::optional<CK_TOKEN_INFO> hsm_in(CK_SLOT_ID slot);

  /// Ends all sessions. Hold use_alone().
  void initialise_again();

  /// Many libraries look for HSMs only when they are initialised. Does nothing if it ran within a second.
  /// Takes use_alone().
  void restart();

 private:
  void start_once();

  CK_FUNCTION_LIST* functions_;
  std::mutex turnstile_;  ///< Without it, a steady stream of use() keeps use_alone() waiting for ever.
  std::shared_mutex mutex_;
  std::mutex opening_mutex_;
  std::once_flag started_;
  CK_RV status_ = CKR_CRYPTOKI_NOT_INITIALIZED;
  std::uint64_t generation_ = 0;
  std::optional<std::chrono::steady_clock::time_point> last_restart_;
};

}  // namespace sidf::hsm
