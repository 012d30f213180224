#pragma once

#include <p11-kit/pkcs11.h>

#include <string>
#include <string_view>

#include "base/errors.hpp"

// What PKCS#11's return values mean to us.
namespace sidf::keyring::hsm {

/// Trying again would count towards locking the HSM.
class PinRefused : public SetupError {
 public:
  using SetupError::SetupError;
};

/// It is about the device or the connection to it, and says nothing of what was asked.
bool is_outage(CK_RV status);

/// It is about the point that was given for a key agreement.
bool is_about_input(CK_RV status);

bool is_about_pin(CK_RV status);

/// In words, and as the number under which a vendor's manual lists it.
std::string describe(CK_RV status);

/// For a step that no setting can make fail. Throws HsmUnavailable.
void expect_ok(CK_RV status, std::string_view step);

}  // namespace sidf::keyring::hsm
