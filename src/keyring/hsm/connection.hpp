#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "keyring/hsm/session_pool.hpp"

namespace sidf::keyring::hsm {

/// The process's login to one HSM in one slot, and its sessions. An HSM counts sessions and wrong PINs for the whole
/// process, so all keys in it share one Connection, also across reloads; see Registry::connection_to.
///
/// Any thread may drop its reference to a Connection. The methods that reach the HSM are for jobs of a CallThreads.
class Connection {
 public:
  /// A session, with the right to call its module. While a thread holds a lease it must not take another, call a
  /// Connection or drop one, since each of those takes the module's Gate a second time.
  struct Lease {
    std::shared_lock<Gate> in_use;
    SessionPool::Loan session;
  };

  /// What tells an HSM from others: its label and its serial number.
  static std::string identity_of(const CK_TOKEN_INFO& info);

  Connection(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info, std::vector<SecretBytes>& refused_pins);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  Module& module() const { return module_; }
  const std::string& identity() const { return identity_; }
  /// The HSM's label, made safe to print.
  const std::string& label() const { return label_; }

  /// Logs in with a PIN from a configuration, and uses that PIN from then on. If the HSM refuses it, the earlier PIN
  /// stays in use. Throws SetupError.
  void adopt_pin(const SecretBytes& pin);

  /// Sets the PIN without trying it, unless there is one already. A key does this when its HSM has moved or was
  /// replaced.
  void inherit_pin(const SecretBytes& pin);

  /// Borrows a session, which is logged in if there is a PIN. Throws SetupError.
  Lease lease();

  /// Call this after a fault that may have ended the sessions. Later leases get new ones.
  void close_sessions();

 private:
  std::unique_ptr<Session> open_session();
  bool uses_pin(const SecretBytes& pin);
  bool was_refused(const SecretBytes& pin) const;
  CK_FLAGS wrong_pin_flags();
  CK_RV try_pin(Session& session, const SecretBytes& pin);
  void check_login(CK_RV status, const SecretBytes& pin) const;
  void log_in(Session& session);

  Module& module_;
  CK_SLOT_ID slot_;
  std::string identity_;
  std::string label_;
  SessionPool sessions_;
  // To use these two, hold the module's use_alone(), or else both use() and opening().
  std::optional<SecretBytes> pin_;
  std::vector<SecretBytes>& refused_pins_;
};

}  // namespace sidf::keyring::hsm
