#include "keyring/hsm/module.hpp"

#include <p11-kit/p11-kit.h>

#include <utility>

#include "base/errors.hpp"

namespace sidf::keyring::hsm {

Module::Module(std::string name, CK_FUNCTION_LIST* functions) : name_(std::move(name)), functions_(functions) {}

std::string Module::silence_of(std::string_view name) {
  return concat("the PKCS#11 module ", name, " hangs: no answer for ", setup_limits.patience.count(), " s");
}

void Module::start_once() {
  std::call_once(started_, [this] { status_ = p11_kit_module_initialize(functions_); });
  CallThreads::note_progress();
}

std::unique_lock<Gate> Module::use_alone() {
  std::unique_lock alone(gate_, std::try_to_lock);
  if (!alone) throw HsmUnavailable("an earlier call hangs in the PKCS#11 module ", name_);
  return alone;
}

std::optional<CK_TOKEN_INFO> Module::hsm_in(CK_SLOT_ID slot) const {
  CK_TOKEN_INFO info{};
  if (status_ != CKR_OK || (*this)->C_GetTokenInfo(slot, &info) != CKR_OK) return std::nullopt;
  return (info.flags & CKF_TOKEN_INITIALIZED) != 0 ? std::optional(info) : std::nullopt;
}

bool Module::restart_is_due() const {
  const Clock::time_point now = Clock::now();
  const bool some_keys_work = now < last_agreement_.load() + std::chrono::seconds(2);
  return now > last_restart_.load() + std::chrono::seconds(some_keys_work ? 5 : 1);
}

void Module::restart() {
  if (const std::unique_lock alone(gate_, std::try_to_lock); alone) initialise_again();
}

void Module::initialise_again() {
  ++generation_;
  if (status_ == CKR_OK) p11_kit_module_finalize(functions_);
  CallThreads::note_progress();
  status_ = p11_kit_module_initialize(functions_);
  CallThreads::note_progress();
  last_restart_ = Clock::now();
}

}  // namespace sidf::keyring::hsm
