#pragma once

#include <p11-kit/pkcs11.h>

#include <cstdint>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

#include "keyring/hsm/call_threads.hpp"
#include "keyring/hsm/gate.hpp"

namespace sidf::keyring::hsm {

/// A PKCS#11 library. It is loaded once in a process, so it outlives the keys and their reloads.
class Module {
 public:
  /// Tells the job of its progress when the call has returned.
  struct Call {
    ~Call() { CallThreads::note_progress(); }
    CK_FUNCTION_LIST* operator->() const { return functions; }

    CK_FUNCTION_LIST* functions;
  };

  Module(std::string name, CK_FUNCTION_LIST* functions);

  /// The library at `path`; without one, those registered with p11-kit, or the one of them called `name`.
  /// Throws SetupError.
  static std::vector<Module*> find(const std::string& path, const std::string& name);

  /// For opening keys and closing them, one job after the other. All that follows is for jobs alone, these or an Hsm's.
  CallThreads& threads() const { return threads_; }
  /// What to say when one of those hangs.
  std::string silence() const;

  /// Comes before all else.
  void start_once();

  /// Hold one of these two, once, for every call into the library and for the members below them.
  [[nodiscard]] std::shared_lock<Gate> use() { return std::shared_lock(gate_); }
  /// Throws HsmUnavailable while another job hangs in the library.
  [[nodiscard]] std::unique_lock<Gate> use_alone();

  Call operator->() const { return {functions_}; }

  /// What initialising gave. Some libraries fail there while their HSM is out of reach.
  CK_RV status() const { return status_; }

  /// Sessions of an earlier generation are gone.
  std::uint64_t generation() const { return generation_; }

  /// Take it as well to look at a slot, open a session, log in or search: SoftHSM's C_GetTokenInfo is not thread-safe.
  [[nodiscard]] std::unique_lock<std::mutex> opening() { return std::unique_lock(opening_mutex_); }

  /// Empty if the slot holds no HSM that is set up. Hold opening() or use_alone().
  std::optional<CK_TOKEN_INFO> hsm_in(CK_SLOT_ID slot) const;

  /// Ends all sessions. Hold use_alone().
  void initialise_again();

  /// Many libraries look for HSMs only when they are initialised. Takes use_alone(), and does nothing if it cannot.
  void restart();
  /// A restart interrupts all of the library's keys, so it is due less often while some of them work.
  bool restart_is_due() const;
  void note_agreement() { last_agreement_ = Clock::now(); }

 private:
  std::string name_;
  CK_FUNCTION_LIST* functions_;
  CallThreads& threads_;
  Gate gate_;
  std::mutex opening_mutex_;
  std::once_flag started_;
  CK_RV status_ = CKR_CRYPTOKI_NOT_INITIALIZED;
  std::uint64_t generation_ = 0;
  std::atomic<Clock::time_point> last_restart_{};
  std::atomic<Clock::time_point> last_agreement_{};
};

}  // namespace sidf::keyring::hsm
