#pragma once

#include <p11-kit/pkcs11.h>

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>
#include <string_view>

#include "keyring/hsm/call_threads.hpp"
#include "keyring/hsm/gate.hpp"

namespace sidf::keyring::hsm {

/// A loaded PKCS#11 library. It is never unloaded, so it outlives the keys and their reloads. Only jobs of a
/// CallThreads may use it, apart from threads() and silence().
class Module {
 public:
  /// Loading a library and logging in take longer than a key agreement.
  static constexpr CallThreads::Limits setup_limits = {
      .at_once = 1, .threads = 4, .patience = std::chrono::seconds(10)};

  /// What `module->C_Login(...)` goes through. It notes the job's progress when the call has returned.
  struct Call {
    ~Call() { CallThreads::note_progress(); }
    CK_FUNCTION_LIST* operator->() const { return functions; }

    CK_FUNCTION_LIST* functions;
  };

  Module(std::string name, CK_FUNCTION_LIST* functions);

  /// The threads that open keys and close connections, one job after the other. Agreements run on a Supervisor's.
  CallThreads& threads() { return threads_; }

  /// The message for a job of those threads that was given up.
  std::string silence() const { return silence_of(name_); }
  static std::string silence_of(std::string_view name);

  /// Initialises the library on the first call. Call it before any of the methods below.
  void start_once();

  /// A job must hold one of these two for every call into the library, and for status(), generation() and opening().
  [[nodiscard]] std::shared_lock<Gate> use() { return std::shared_lock(gate_); }
  /// Waits until no other job uses the library. Throws HsmUnavailable if one of them hangs in it.
  [[nodiscard]] std::unique_lock<Gate> use_alone();

  Call operator->() const { return {functions_}; }

  /// The result of initialising the library. Some libraries fail there while their HSM is out of reach.
  CK_RV status() const { return status_; }

  /// Counts the library's restarts. A session that was opened in an earlier generation no longer exists.
  std::uint64_t generation() const { return generation_; }

  /// Hold this besides use() to look at a slot, open a session, log in or search for objects, because SoftHSM's
  /// C_GetTokenInfo is not thread-safe.
  [[nodiscard]] std::unique_lock<std::mutex> opening() { return std::unique_lock(opening_mutex_); }

  /// Describes the HSM in a slot, or is empty if the slot holds none that is set up. Hold opening() or use_alone().
  std::optional<CK_TOKEN_INFO> hsm_in(CK_SLOT_ID slot) const;

  /// Finalises the library and initialises it again, which ends all its sessions. Hold use_alone().
  void initialise_again();

  /// Calls initialise_again, unless another job hangs in the library. Many libraries look for HSMs only when they are
  /// initialised. The caller must hold no lock.
  void restart();
  /// A restart interrupts all of the library's keys. So restarts are at least 5 s apart while some key works, and 1 s
  /// apart while none does.
  bool restart_is_due() const;
  void note_agreement() { last_agreement_ = Clock::now(); }

 private:
  std::string name_;
  CK_FUNCTION_LIST* functions_;
  CallThreads threads_{setup_limits};
  Gate gate_;
  std::mutex opening_mutex_;
  std::once_flag started_;
  CK_RV status_ = CKR_CRYPTOKI_NOT_INITIALIZED;
  std::uint64_t generation_ = 0;
  std::atomic<Clock::time_point> last_restart_{};
  std::atomic<Clock::time_point> last_agreement_{};
};

}  // namespace sidf::keyring::hsm
