#include "hsm/session.hpp"

#include <p11-kit/p11-kit.h>

#include <array>
#include <cstring>

#include "base/errors.hpp"
#include "base/file.hpp"

namespace sidf::hsm {
namespace {

void check(CK_RV status, std::string_view step) {
  if (status != CKR_OK) throw SetupError(step, " failed: ", p11_kit_strerror(status));
}

std::string text_or_empty(const char* text) { return text != nullptr ? text : ""; }

std::vector<CK_SLOT_ID> matching_slots(Module& module, P11KitUri* uri) {
  CK_ULONG count = 0;
  if (module->C_GetSlotList(CK_TRUE, nullptr, &count) != CKR_OK) return {};
  std::vector<CK_SLOT_ID> slots(count);
  if (module->C_GetSlotList(CK_TRUE, slots.data(), &count) != CKR_OK) return {};
  slots.resize(count);
  const CK_SLOT_ID wanted = p11_kit_uri_get_slot_id(uri);
  std::erase_if(slots, [&](CK_SLOT_ID slot) {
    CK_TOKEN_INFO token{};
    CK_SLOT_INFO reader{};
    return (wanted != static_cast<CK_SLOT_ID>(-1) && wanted != slot) ||
           module->C_GetSlotInfo(slot, &reader) != CKR_OK || p11_kit_uri_match_slot_info(uri, &reader) != 1 ||
           module->C_GetTokenInfo(slot, &token) != CKR_OK || (token.flags & CKF_TOKEN_INITIALIZED) == 0 ||
           p11_kit_uri_match_token_info(uri, &token) != 1;
  });
  return slots;
}

template <typename T>
CK_ATTRIBUTE attribute_of(CK_ATTRIBUTE_TYPE type, T& value) {
  return {type, &value, sizeof value};
}

}  // namespace

KeyLocation::KeyLocation(const std::string& text, const std::filesystem::path& folder) : uri(p11_kit_uri_new()) {
  if (const int status = p11_kit_uri_parse(text.c_str(), P11_KIT_URI_FOR_ANY, uri.get()); status != P11_KIT_URI_OK) {
    throw SetupError("the PKCS#11 URI is invalid: ", p11_kit_uri_message(status));
  }
  if (p11_kit_uri_any_unrecognized(uri.get()) != 0)
    throw SetupError("the PKCS#11 URI has an attribute that RFC 7512 does not know");
  if (const char* value = p11_kit_uri_get_pin_value(uri.get())) {
    pin.emplace(value, value + std::strlen(value));
    wipe(const_cast<char*>(value), pin->size());
  } else if (const char* source = p11_kit_uri_get_pin_source(uri.get())) {
    std::string_view path = source;
    if (!consume_prefix(path, "file://")) consume_prefix(path, "file:");
    pin = with_context("pin-source", [&] { return read_secret_line(folder / path); });
  }
  const std::string path = text_or_empty(p11_kit_uri_get_module_path(uri.get()));
  modules = Module::find(path.empty() ? "" : std::filesystem::absolute(folder / path).string(),
                         text_or_empty(p11_kit_uri_get_module_name(uri.get())));
}

Session::Session(KeyLocation& location) {
  if (location.pin_refused) throw SetupError("the HSM refused the PIN; correct it and reload");
  std::size_t matches = 0;
  CK_SLOT_ID slot = 0;
  for (Module* module : location.modules) {
    const auto alone = module->opening();
    const auto in_use = module->use();
    for (const CK_SLOT_ID match : matching_slots(*module, location.uri.get())) {
      ++matches;
      module_ = module;
      slot = match;
    }
  }
  if (matches == 0) throw SetupError("no HSM matches the PKCS#11 URI");
  if (matches > 1) throw SetupError("several HSMs match the PKCS#11 URI; name one with token or serial");

  const auto alone = module_->opening();
  const auto in_use = module_->use();
  generation_ = module_->generation();
  check((*module_)->C_OpenSession(slot, CKF_SERIAL_SESSION, nullptr, nullptr, &handle_),
        "opening a session with the HSM");
  try {
    log_in_and_find_key(location);
  } catch (...) {
    (*module_)->C_CloseSession(handle_);
    throw;
  }
}

Session::~Session() {
  const auto in_use = module_->use();
  if (generation_ == module_->generation()) (*module_)->C_CloseSession(handle_);
}

void Session::log_in_and_find_key(KeyLocation& location) {
  if (location.pin) {
    const CK_RV status = (*module_)->C_Login(handle_, CKU_USER, location.pin->data(), location.pin->size());
    if (status == CKR_PIN_INCORRECT) location.pin_refused = true;
    if (status != CKR_USER_ALREADY_LOGGED_IN) check(status, "logging in to the HSM");
  }
  CK_ULONG count = 0;
  const CK_ATTRIBUTE* attributes = p11_kit_uri_get_attributes(location.uri.get(), &count);
  const auto keys = find_objects({attributes, attributes + count}, CKO_PRIVATE_KEY);
  if (keys.empty())
    throw SetupError("no private key on the HSM matches the PKCS#11 URI", location.pin ? "" : ", which gives no PIN");
  if (keys.size() > 1) throw SetupError("several private keys match the PKCS#11 URI; name one with object or id");
  key_ = keys[0];
}

std::vector<CK_OBJECT_HANDLE> Session::find_objects(std::vector<CK_ATTRIBUTE> pattern, CK_OBJECT_CLASS object_class) {
  std::erase_if(pattern, [](const CK_ATTRIBUTE& attribute) { return attribute.type == CKA_CLASS; });
  pattern.push_back(attribute_of(CKA_CLASS, object_class));
  check((*module_)->C_FindObjectsInit(handle_, pattern.data(), pattern.size()), "searching the HSM");
  std::vector<CK_OBJECT_HANDLE> objects;
  CK_OBJECT_HANDLE object = CK_INVALID_HANDLE;
  CK_ULONG count = 0;
  while ((*module_)->C_FindObjects(handle_, &object, 1, &count) == CKR_OK && count == 1) objects.push_back(object);
  (*module_)->C_FindObjectsFinal(handle_);
  return objects;
}

Bytes Session::attribute(CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type) {
  Bytes value(512);
  CK_ATTRIBUTE request = {type, value.data(), value.size()};
  value.resize((*module_)->C_GetAttributeValue(handle_, object, &request, 1) == CKR_OK ? request.ulValueLen : 0);
  return value;
}

std::optional<CK_KEY_TYPE> Session::key_type() {
  const auto in_use = module_->use();
  CK_KEY_TYPE type = 0;
  CK_ATTRIBUTE request = attribute_of(CKA_KEY_TYPE, type);
  return (*module_)->C_GetAttributeValue(handle_, key_, &request, 1) == CKR_OK ? std::optional(type) : std::nullopt;
}

Bytes Session::curve_parameters() {
  const auto in_use = module_->use();
  return attribute(key_, CKA_EC_PARAMS);
}

std::vector<Bytes> Session::public_points() {
  const auto in_use = module_->use();
  std::vector<Bytes> points = {attribute(key_, CKA_EC_POINT)};
  for (const CK_OBJECT_HANDLE object : find_objects({}, CKO_PUBLIC_KEY))
    points.push_back(attribute(object, CKA_EC_POINT));
  return points;
}

bool Session::derive(ByteView peer, MutableBytes secret) {
  const auto in_use = module_->use();
  if (generation_ != module_->generation()) return false;
  CK_ECDH1_DERIVE_PARAMS parameters = {CKD_NULL, 0, nullptr, peer.size(), const_cast<std::uint8_t*>(peer.data())};
  CK_MECHANISM mechanism = {CKM_ECDH1_DERIVE, &parameters, sizeof parameters};
  CK_OBJECT_CLASS secret_class = CKO_SECRET_KEY;
  CK_KEY_TYPE generic = CKK_GENERIC_SECRET;
  CK_ULONG size = secret.size();
  CK_BBOOL no = CK_FALSE;
  CK_BBOOL yes = CK_TRUE;
  std::array pattern = {attribute_of(CKA_CLASS, secret_class), attribute_of(CKA_KEY_TYPE, generic),
                        attribute_of(CKA_VALUE_LEN, size),     attribute_of(CKA_TOKEN, no),
                        attribute_of(CKA_PRIVATE, no),         attribute_of(CKA_SENSITIVE, no),
                        attribute_of(CKA_EXTRACTABLE, yes)};
  CK_OBJECT_HANDLE derived = CK_INVALID_HANDLE;
  if ((*module_)->C_DeriveKey(handle_, &mechanism, key_, pattern.data(), pattern.size(), &derived) != CKR_OK)
    return false;
  CK_ATTRIBUTE value = {CKA_VALUE, secret.data(), secret.size()};
  const CK_RV status = (*module_)->C_GetAttributeValue(handle_, derived, &value, 1);
  (*module_)->C_DestroyObject(handle_, derived);
  return status == CKR_OK && value.ulValueLen == secret.size();
}

}  // namespace sidf::hsm
