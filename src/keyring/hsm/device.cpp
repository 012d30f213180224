#include "keyring/hsm/device.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "keyring/hsm/status.hpp"

namespace sidf::keyring::hsm {
namespace {

constexpr const char* refused_before = "the HSM refused this PIN before; correct it and reload";

std::string identity_of(const CK_TOKEN_INFO& info) { return concat(as_text(info.label), as_text(info.serialNumber)); }

std::string label_of(const CK_TOKEN_INFO& info) {
  const std::string_view padded = as_text(info.label);
  const std::string_view label = trim(padded.substr(0, padded.find('\0')));
  return label.empty() ? "unlabelled" : printable(label);
}

/// Closing its sessions may hang, so only a job does it.
void delete_in_job(Device* device) {
  if (CallThreads::given_up() == nullptr) return device->module().threads().post([device] { delete device; });
  delete device;
}

}  // namespace

std::shared_ptr<Device> Device::at(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info) {
  struct Known {
    std::weak_ptr<Device> device;
    std::vector<SecretBytes> refused_pins;  // kept while no key is open, too
  };
  static std::mutex mutex;
  static auto& all = *new std::map<std::tuple<Module*, CK_SLOT_ID, std::string>, Known>;
  const std::lock_guard lock(mutex);
  Known& known = all[{&module, slot, identity_of(info)}];
  std::shared_ptr<Device> device = known.device.lock();
  if (!device) known.device = device = {new Device(module, slot, info, known.refused_pins), delete_in_job};
  return device;
}

Device::Device(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info, std::vector<SecretBytes>& refused_pins)
    : module_(module),
      slot_(slot),
      identity_(identity_of(info)),
      label_(label_of(info)),
      sessions_([this] { return open_session(); }),
      refused_pins_(refused_pins) {}

Device::~Device() { close_sessions(); }

void Device::close_sessions() {
  const auto in_use = module_.use();
  sessions_.close_all();
}

std::unique_ptr<Session> Device::open_session() {
  const auto one_at_a_time = module_.opening();
  // Slots may be renumbered, and the PIN must not go to another HSM.
  const auto info = module_.hsm_in(slot_);
  if (!info || identity_of(*info) != identity_) throw HsmUnavailable("the HSM has left its slot");
  CK_SESSION_HANDLE handle = CK_INVALID_HANDLE;
  // Nothing is stored, but some HSMs have only read-write sessions, and others none.
  const CK_RV writable = module_->C_OpenSession(slot_, CKF_SERIAL_SESSION | CKF_RW_SESSION, nullptr, nullptr, &handle);
  const CK_RV status =
      writable == CKR_OK ? CKR_OK : module_->C_OpenSession(slot_, CKF_SERIAL_SESSION, nullptr, nullptr, &handle);
  if (status != CKR_OK && (status == CKR_SESSION_COUNT || writable == CKR_SESSION_COUNT)) return nullptr;
  expect_ok(status, "opening a session with the HSM");
  return std::make_unique<Session>(module_, handle);
}

Device::Lease Device::lease() {
  Lease lease{module_.use(), sessions_.borrow()};
  // With a checked key it was logged in, and the key's next failure has it closed.
  if (lease.session->checked_keys.empty()) log_in(*lease.session);
  return lease;
}

void Device::log_in(Session& session) {
  const auto one_at_a_time = module_.opening();
  if (session.logged_in() || !pin_) return;
  if (was_refused(*pin_)) throw PinRefused(refused_before);
  // Nobody asked for this login, and every replica makes it.
  if ((wrong_pin_flags() & CKF_USER_PIN_FINAL_TRY) != 0)
    throw PinRefused("one more wrong PIN would lock the HSM, so sidf does not log in by itself; run sidf check");
  check_login(try_pin(session, *pin_), *pin_);
}

CK_RV Device::try_pin(Session& session, const SecretBytes& pin) {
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

void Device::check_login(CK_RV status, const SecretBytes& pin) const {
  if (status == CKR_OK) return;
  if (was_refused(pin)) throw PinRefused("the HSM refused the PIN: ", describe(status));
  if (is_outage(status)) expect_ok(status, "logging in to the HSM");
  throw SetupError("logging in to the HSM failed: ", describe(status));
}

bool Device::was_refused(const SecretBytes& pin) const {
  return std::any_of(refused_pins_.begin(), refused_pins_.end(),
                     [&](const SecretBytes& refused) { return equal_in_constant_time(refused, pin); });
}

CK_FLAGS Device::wrong_pin_flags() {
  const auto info = module_.hsm_in(slot_);
  return info ? info->flags & (CKF_USER_PIN_COUNT_LOW | CKF_USER_PIN_FINAL_TRY | CKF_USER_PIN_LOCKED) : 0;
}

bool Device::uses_pin(const SecretBytes& pin) {
  const auto in_use = module_.use();
  const auto one_at_a_time = module_.opening();
  return pin_ && equal_in_constant_time(*pin_, pin) && !was_refused(pin);
}

void Device::adopt_pin(const SecretBytes& pin) {
  if (uses_pin(pin)) return;
  const auto alone = module_.use_alone();
  // It may have become right, but it gets another try only where that brings no lock nearer.
  if (was_refused(pin) && wrong_pin_flags() != 0) throw PinRefused(refused_before);
  // An HSM judges no PIN while the process is logged in, and a logout voids the handles of keys.
  sessions_.close_all();
  // SoftHSM, for one, learns of a changed PIN only in this way.
  if (pin_ || !refused_pins_.empty()) module_.initialise_again();
  const SessionPool::Loan session = sessions_.borrow();
  if (session->logged_in()) session->log_out();
  const CK_RV status = try_pin(*session, pin);
  // At once, because a good login clears the HSM's count of wrong ones.
  if (status != CKR_OK && pin_ && !was_refused(*pin_)) try_pin(*session, *pin_);
  check_login(status, pin);
  pin_ = pin;
}

void Device::inherit_pin(const SecretBytes& pin) {
  const auto in_use = module_.use();
  const auto one_at_a_time = module_.opening();
  if (!pin_) pin_ = pin;
}

}  // namespace sidf::keyring::hsm
