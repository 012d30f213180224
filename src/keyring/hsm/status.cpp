#include "keyring/hsm/status.hpp"

#include <p11-kit/p11-kit.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace sidf::keyring::hsm {
namespace {

bool is_one_of(CK_RV status, std::initializer_list<CK_RV> list) {
  return std::find(list.begin(), list.end(), status) != list.end();
}

}  // namespace

bool is_outage(CK_RV status) {
  return is_one_of(status, {CKR_DEVICE_ERROR, CKR_DEVICE_MEMORY, CKR_DEVICE_REMOVED, CKR_HOST_MEMORY,
                            CKR_TOKEN_NOT_PRESENT, CKR_TOKEN_NOT_RECOGNIZED, CKR_SLOT_ID_INVALID, CKR_SESSION_CLOSED,
                            CKR_SESSION_COUNT, CKR_SESSION_HANDLE_INVALID, CKR_CRYPTOKI_NOT_INITIALIZED});
}

bool is_about_input(CK_RV status) {
  return is_one_of(status,
                   {CKR_MECHANISM_PARAM_INVALID, CKR_DOMAIN_PARAMS_INVALID, CKR_ARGUMENTS_BAD, CKR_DATA_INVALID});
}

bool is_about_pin(CK_RV status) {
  return is_one_of(status, {CKR_PIN_INCORRECT, CKR_PIN_INVALID, CKR_PIN_LEN_RANGE, CKR_PIN_EXPIRED, CKR_PIN_LOCKED});
}

std::string describe(CK_RV status) {
  std::array<char, 2 * sizeof status> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), status, 16).ptr;
  return concat(p11_kit_strerror(status), " (0x", std::string(digits.data(), end), ")");
}

void expect_ok(CK_RV status, std::string_view step) {
  if (status != CKR_OK) throw HsmUnavailable(step, " failed: ", describe(status));
}

}  // namespace sidf::keyring::hsm
