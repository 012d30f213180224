#include "keyring/hsm/connection.hpp"

#include <algorithm>

#include "keyring/hsm/status.hpp"

namespace sidf::keyring::hsm {
namespace {

constexpr const char* refused_before = "the HSM refused this PIN before; correct it and reload";

std::string label_of(const CK_TOKEN_INFO& info) {
  const std::string_view padded = as_text(info.label);
  const std::string_view label = trim(padded.substr(0, padded.find('\0')));
  return label.empty() ? "unlabelled" : printable(label);
}

}  // namespace

std::string Connection::identity_of(const CK_TOKEN_INFO& info) {
  return concat(as_text(info.label), as_text(info.serialNumber));
}

Connection::Connection(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info,
                       std::vector<SecretBytes>& refused_pins)
    : module_(module),
      slot_(slot),
      identity_(identity_of(info)),
      label_(label_of(info)),
      sessions_([this] { return open_session(); }),
      refused_pins_(refused_pins) {}

Connection::~Connection() { close_sessions(); }

void Connection::close_sessions() {
  const auto in_use = module_.use();
  sessions_.close_all();
}

std::unique_ptr<Session> Connection::open_session() {
  const auto one_at_a_time = module_.opening();
  // Slots may be renumbered, and the PIN must not go to another HSM.
  const auto info = module_.hsm_in(slot_);
  if (!info || identity_of(*info) != identity_) throw HsmUnavailable("the HSM has left its slot");
  CK_SESSION_HANDLE handle = CK_INVALID_HANDLE;
  // sidf stores nothing, but some HSMs allow only read-write sessions, and others only read-only ones.
  const CK_RV writable = module_->C_OpenSession(slot_, CKF_SERIAL_SESSION | CKF_RW_SESSION, nullptr, nullptr, &handle);
  const CK_RV status =
      writable == CKR_OK ? CKR_OK : module_->C_OpenSession(slot_, CKF_SERIAL_SESSION, nullptr, nullptr, &handle);
  if (status != CKR_OK && (status == CKR_SESSION_COUNT || writable == CKR_SESSION_COUNT)) return nullptr;
  expect_ok(status, "opening a session with the HSM");
  return std::make_unique<Session>(module_, handle);
}

Connection::Lease Connection::lease() {
  Lease lease{module_.use(), sessions_.borrow()};
  // A session in which a key has worked was logged in. If the login has ended since, the key fails and the session is
  // closed, so there is no need to ask the HSM each time.
  if (lease.session->checked_keys.empty()) log_in(*lease.session);
  return lease;
}

void Connection::log_in(Session& session) {
  const auto one_at_a_time = module_.opening();
  if (session.logged_in() || !pin_) return;
  if (was_refused(*pin_)) throw PinRefused(refused_before);
  // This login is automatic, and every replica makes it, so it must never be the one that locks the HSM.
  if ((wrong_pin_flags() & CKF_USER_PIN_FINAL_TRY) != 0)
    throw PinRefused("one more wrong PIN would lock the HSM, so sidf does not log in by itself; run sidf check");
  check_login(try_pin(session, *pin_), *pin_);
}

CK_RV Connection::try_pin(Session& session, const SecretBytes& pin) {
  const CK_FLAGS flags_before = wrong_pin_flags();
  const CK_RV status = session.log_in(pin);
  if (status == CKR_OK || status == CKR_USER_ALREADY_LOGGED_IN) {
    std::erase_if(refused_pins_, [&](const SecretBytes& refused) { return equal_in_constant_time(refused, pin); });
    return CKR_OK;
  }
  // Whatever the status says, a PIN that the HSM has counted as wrong is refused.
  const bool counted = (wrong_pin_flags() & ~flags_before) != 0;
  if ((is_about_pin(status) || counted) && !was_refused(pin)) refused_pins_.push_back(pin);
  return status;
}

void Connection::check_login(CK_RV status, const SecretBytes& pin) const {
  if (status == CKR_OK) return;
  if (was_refused(pin)) throw PinRefused("the HSM refused the PIN: ", describe(status));
  if (is_outage(status)) expect_ok(status, "logging in to the HSM");
  throw SetupError("logging in to the HSM failed: ", describe(status));
}

bool Connection::was_refused(const SecretBytes& pin) const {
  return std::any_of(refused_pins_.begin(), refused_pins_.end(),
                     [&](const SecretBytes& refused) { return equal_in_constant_time(refused, pin); });
}

CK_FLAGS Connection::wrong_pin_flags() {
  const auto info = module_.hsm_in(slot_);
  return info ? info->flags & (CKF_USER_PIN_COUNT_LOW | CKF_USER_PIN_FINAL_TRY | CKF_USER_PIN_LOCKED) : 0;
}

bool Connection::uses_pin(const SecretBytes& pin) {
  const auto in_use = module_.use();
  const auto one_at_a_time = module_.opening();
  return pin_ && equal_in_constant_time(*pin_, pin) && !was_refused(pin);
}

void Connection::adopt_pin(const SecretBytes& pin) {
  if (uses_pin(pin)) return;
  const auto alone = module_.use_alone();
  // A refused PIN may have become the right one. It gets another try only if the HSM now counts no wrong PIN.
  if (was_refused(pin) && wrong_pin_flags() != 0) throw PinRefused(refused_before);
  // An HSM judges no PIN while the process is logged in, and a logout voids the handles of keys.
  sessions_.close_all();
  // SoftHSM, for one, learns of a changed PIN only when it is initialised.
  if (pin_ || !refused_pins_.empty()) module_.initialise_again();
  const SessionPool::Loan session = sessions_.borrow();
  if (session->logged_in()) session->log_out();
  const CK_RV status = try_pin(*session, pin);
  // After a refusal, log in with the earlier PIN at once, because a good login clears the HSM's count of wrong ones.
  if (status != CKR_OK && pin_ && !was_refused(*pin_)) try_pin(*session, *pin_);
  check_login(status, pin);
  pin_ = pin;
}

void Connection::inherit_pin(const SecretBytes& pin) {
  const auto in_use = module_.use();
  const auto one_at_a_time = module_.opening();
  if (!pin_) pin_ = pin;
}

}  // namespace sidf::keyring::hsm
