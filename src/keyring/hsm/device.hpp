#pragma once

#include <memory>
#include <optional>

#include "keyring/hsm/session_pool.hpp"

namespace sidf::keyring::hsm {

/// One HSM. It counts sessions and wrong PINs for the whole process, so all its keys share this, across reloads too.
/// Any thread may let go of it; the methods that reach the HSM are for jobs of CallThreads.
class Device {
 public:
  /// While a thread holds one, it must take no other, and neither call nor let go of a Device.
  struct Lease {
    std::shared_lock<Gate> in_use;
    SessionPool::Loan session;
  };

  static std::shared_ptr<Device> at(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info);

  Device(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info, std::vector<SecretBytes>& refused_pins);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  Module& module() const { return module_; }
  /// Its label and serial number.
  const std::string& identity() const { return identity_; }
  /// Printable.
  const std::string& label() const { return label_; }

  /// Has the HSM judge a PIN from a configuration, and logs in with it from then on. A refused one leaves the
  /// earlier PIN in use. Throws SetupError.
  void adopt_pin(const SecretBytes& pin);

  /// For an HSM that took the place of another: gives it a PIN to log in with, unless it has one.
  void inherit_pin(const SecretBytes& pin);

  /// A session, logged in if there is a PIN. Throws SetupError.
  Lease lease();

  /// After a fault that may have ended them.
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
  // These two need the module's use_alone(), or use() and opening().
  std::optional<SecretBytes> pin_;
  std::vector<SecretBytes>& refused_pins_;
};

}  // namespace sidf::keyring::hsm
