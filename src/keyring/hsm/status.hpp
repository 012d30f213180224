#pragma once

#include <p11-kit/pkcs11.h>

#include <string>
#include <string_view>

#include "base/errors.hpp"

// What PKCS#11's return values mean to us.
namespace sidf::keyring::hsm {

/// The PIN must not be tried again, since that would count towards locking the HSM.
class PinRefused : public SetupError {
 public:
  using SetupError::SetupError;
};

/// Whether the status blames the HSM or the connection to it, and so says nothing about the request.
bool is_outage(CK_RV status);

/// Whether the status blames the point that was given for a key agreement.
bool is_about_input(CK_RV status);

bool is_about_pin(CK_RV status);

/// The status in words, followed by the number under which a vendor's manual lists it.
std::string describe(CK_RV status);

/// Checks a step that no wrong setting can make fail, so that its failure is the HSM's. Throws HsmUnavailable.
void expect_ok(CK_RV status, std::string_view step);

}  // namespace sidf::keyring::hsm
