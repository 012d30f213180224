#include "keyring/hsm/key_location.hpp"

#include <cstring>

#include "base/file.hpp"
#include "keyring/hsm/registry.hpp"
#include "keyring/hsm/status.hpp"

namespace sidf::keyring::hsm {
namespace {

std::string text_or_empty(const char* text) { return text != nullptr ? text : ""; }

std::vector<CK_SLOT_ID> filled_slots(Module& module) {
  CK_ULONG count = 0;
  if (module.status() != CKR_OK || module->C_GetSlotList(CK_TRUE, nullptr, &count) != CKR_OK) return {};
  std::vector<CK_SLOT_ID> slots(count);
  if (module->C_GetSlotList(CK_TRUE, slots.data(), &count) != CKR_OK) return {};
  slots.resize(count);
  return slots;
}

}  // namespace

KeyLocation::KeyLocation(const std::string& uri, const std::filesystem::path& folder) : uri_(p11_kit_uri_new()) {
  if (const int status = p11_kit_uri_parse(uri.c_str(), P11_KIT_URI_FOR_ANY, uri_.get()); status != P11_KIT_URI_OK) {
    throw SetupError("the PKCS#11 URI is invalid: ", p11_kit_uri_message(status));
  }
  if (p11_kit_uri_any_unrecognized(uri_.get()) != 0)
    throw SetupError("the PKCS#11 URI has an attribute that RFC 7512 does not know");
  if (const char* value = p11_kit_uri_get_pin_value(uri_.get())) {
    pin_.emplace(value, value + std::strlen(value));
    wipe(const_cast<char*>(value), pin_->size());
  } else if (const char* source = p11_kit_uri_get_pin_source(uri_.get())) {
    std::string_view path = source;
    if (!consume_prefix(path, "file://")) consume_prefix(path, "file:");
    pin_ = with_context("pin-source", [&] { return read_secret_line(folder / path); });
  }
  const std::string path = text_or_empty(p11_kit_uri_get_module_path(uri_.get()));
  modules_ = Registry::instance().find_modules(path.empty() ? "" : std::filesystem::absolute(folder / path).string(),
                                               text_or_empty(p11_kit_uri_get_module_name(uri_.get())));
}

bool KeyLocation::matches(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info) const {
  const CK_SLOT_ID wanted = p11_kit_uri_get_slot_id(uri_.get());
  CK_SLOT_INFO reader{};
  return (wanted == static_cast<CK_SLOT_ID>(-1) || wanted == slot) && module->C_GetSlotInfo(slot, &reader) == CKR_OK &&
         p11_kit_uri_match_slot_info(uri_.get(), &reader) == 1 &&
         p11_kit_uri_match_token_info(uri_.get(), const_cast<CK_TOKEN_INFO*>(&info)) == 1;
}

Matches KeyLocation::search(Module& module) const {
  Matches found;
  const auto in_use = module.use();
  const auto one_at_a_time = module.opening();
  if (module.status() != CKR_OK) found.hint = "; a PKCS#11 module cannot be initialised: " + describe(module.status());
  for (const CK_SLOT_ID slot : filled_slots(module)) {
    const auto info = module.hsm_in(slot);
    if (info && matches(module, slot, *info))
      found.connections.push_back(Registry::instance().connection_to(module, slot, *info));
  }
  return found;
}

std::shared_ptr<Connection> Matches::the_one() const {
  if (connections.empty()) throw HsmUnavailable("no HSM matches the PKCS#11 URI", hint);
  if (connections.size() > 1) throw SetupError("several HSMs match the PKCS#11 URI; name one with token= or serial=");
  return connections[0];
}

CK_OBJECT_HANDLE KeyLocation::find_key(Session& session) const {
  CK_ULONG count = 0;
  const CK_ATTRIBUTE* attributes = p11_kit_uri_get_attributes(uri_.get(), &count);
  const auto keys = session.find(CKO_PRIVATE_KEY, {attributes, count});
  if (keys.empty())
    throw SetupError("no private key on the HSM matches the PKCS#11 URI", pin_ ? "" : ", which gives no PIN");
  if (keys.size() > 1) throw SetupError("several private keys match the PKCS#11 URI; name one with object= or id=");
  return keys[0];
}

}  // namespace sidf::keyring::hsm
