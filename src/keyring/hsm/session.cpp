#include "keyring/hsm/session.hpp"

#include <array>

#include "keyring/hsm/status.hpp"

namespace sidf::keyring::hsm {
namespace {

template <typename T>
CK_ATTRIBUTE attribute_of(CK_ATTRIBUTE_TYPE type, T& value) {
  return {type, &value, sizeof value};
}

}  // namespace

Session::~Session() {
  if (!gone()) module_->C_CloseSession(handle_);
}

bool Session::logged_in() {
  CK_SESSION_INFO info{};
  expect_ok(module_->C_GetSessionInfo(handle_, &info), "asking the HSM about a session");
  logged_in_ = info.state == CKS_RO_USER_FUNCTIONS || info.state == CKS_RW_USER_FUNCTIONS;
  return logged_in_;
}

CK_RV Session::log_in(const SecretBytes& pin) {
  const CK_RV status = module_->C_Login(handle_, CKU_USER, const_cast<std::uint8_t*>(pin.data()), pin.size());
  logged_in_ = status == CKR_OK || status == CKR_USER_ALREADY_LOGGED_IN;
  return status;
}

void Session::log_out() {
  module_->C_Logout(handle_);
  logged_in_ = false;
}

std::vector<CK_OBJECT_HANDLE> Session::find(CK_OBJECT_CLASS object_class, std::span<const CK_ATTRIBUTE> pattern) {
  std::vector<CK_ATTRIBUTE> wanted = {attribute_of(CKA_CLASS, object_class)};
  for (const CK_ATTRIBUTE& attribute : pattern) {
    if (attribute.type != CKA_CLASS) wanted.push_back(attribute);
  }
  const auto one_at_a_time = module_.opening();
  CK_RV status = module_->C_FindObjectsInit(handle_, wanted.data(), wanted.size());
  expect_ok(status, "searching the HSM");
  std::vector<CK_OBJECT_HANDLE> objects;
  CK_OBJECT_HANDLE object = CK_INVALID_HANDLE;
  CK_ULONG count = 0;
  while ((status = module_->C_FindObjects(handle_, &object, 1, &count)) == CKR_OK && count == 1)
    objects.push_back(object);
  module_->C_FindObjectsFinal(handle_);
  expect_ok(status, "searching the HSM");
  return objects;
}

Bytes Session::attribute(CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type) {
  CK_ATTRIBUTE request = {type, nullptr, 0};
  const auto ask = [&] {
    const CK_RV status = module_->C_GetAttributeValue(handle_, object, &request, 1);
    if (is_outage(status)) expect_ok(status, "reading from the HSM");
    return status == CKR_OK;
  };
  // The size comes first: some modules refuse a buffer of any other for a number. No key or point is this long.
  constexpr CK_ULONG longest = 65536;
  if (!ask() || request.ulValueLen > longest) return {};
  Bytes value(request.ulValueLen);
  request.pValue = value.data();
  value.resize(ask() && request.ulValueLen <= value.size() ? request.ulValueLen : 0);
  return value;
}

CK_RV Session::derive_object(CK_OBJECT_HANDLE key, ByteView peer, bool readable, CK_OBJECT_HANDLE& derived) {
  CK_ECDH1_DERIVE_PARAMS parameters = {CKD_NULL, 0, nullptr, peer.size(), const_cast<std::uint8_t*>(peer.data())};
  CK_MECHANISM mechanism = {CKM_ECDH1_DERIVE, &parameters, sizeof parameters};
  CK_OBJECT_CLASS secret_class = CKO_SECRET_KEY;
  CK_KEY_TYPE generic = CKK_GENERIC_SECRET;
  CK_ULONG size = 32;
  CK_BBOOL stored = CK_FALSE;
  // Some HSMs derive only private objects, but no HSM derives one without a login.
  CK_BBOOL is_private = logged_in_ ? CK_TRUE : CK_FALSE;
  CK_BBOOL sensitive = readable ? CK_FALSE : CK_TRUE;
  CK_BBOOL extractable = readable ? CK_TRUE : CK_FALSE;
  std::array pattern = {attribute_of(CKA_CLASS, secret_class),     attribute_of(CKA_KEY_TYPE, generic),
                        attribute_of(CKA_VALUE_LEN, size),         attribute_of(CKA_TOKEN, stored),
                        attribute_of(CKA_PRIVATE, is_private),     attribute_of(CKA_SENSITIVE, sensitive),
                        attribute_of(CKA_EXTRACTABLE, extractable)};
  return module_->C_DeriveKey(handle_, &mechanism, key, pattern.data(), pattern.size(), &derived);
}

CK_RV Session::derive_once(CK_OBJECT_HANDLE key, ByteView peer, MutableBytes secret) {
  CK_OBJECT_HANDLE derived = CK_INVALID_HANDLE;
  if (const CK_RV status = derive_object(key, peer, true, derived); status != CKR_OK) return status;
  CK_ATTRIBUTE value = {CKA_VALUE, secret.data(), secret.size()};
  const CK_RV status = module_->C_GetAttributeValue(handle_, derived, &value, 1);
  module_->C_DestroyObject(handle_, derived);
  // The HSM has accepted the point, so a failure now must not be blamed on the SUCI.
  if (status != CKR_OK) return is_about_input(status) ? CKR_FUNCTION_FAILED : status;
  return value.ulValueLen == secret.size() && !is_all_zeros(secret) ? CKR_OK : CKR_ATTRIBUTE_SENSITIVE;
}

CK_RV Session::derive(CK_OBJECT_HANDLE key, ByteView peer, MutableBytes secret) {
  CK_RV status = derive_once(key, peer, secret);
  for (int retries = 0; status != CKR_OK && retries < 2; ++retries) status = derive_once(key, peer, secret);
  if (status == CKR_OK) module_.note_agreement();
  return status;
}

bool Session::derives_hidden_secret(CK_OBJECT_HANDLE key, ByteView peer) {
  CK_OBJECT_HANDLE derived = CK_INVALID_HANDLE;
  if (derive_object(key, peer, false, derived) != CKR_OK) return false;
  module_->C_DestroyObject(handle_, derived);
  return true;
}

}  // namespace sidf::keyring::hsm
