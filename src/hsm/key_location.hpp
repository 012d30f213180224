#pragma once

#include <p11-kit/uri.h>

#include <filesystem>
#include <optional>

#include "base/handle.hpp"
#include "hsm/device.hpp"

namespace sidf::hsm {

/// What an RFC 7512 URI says about where a key is. Methods throw SetupError, which never repeats the URI.
class KeyLocation {
 public:
  /// A relative pin-source or module-path starts at `folder`.
  KeyLocation(const std::string& uri, const std::filesystem::path& folder);

  const std::optional<SecretBytes>& pin() const { return pin_; }
  void replace_pin(const SecretBytes& pin) { pin_ = pin; }

  std::shared_ptr<Device> find_device() const;
  CK_OBJECT_HANDLE find_key(Session& session) const;

  /// Has the modules look for their HSMs anew.
  void restart_modules() const;

 private:
  bool matches(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info) const;

  Handle<P11KitUri, p11_kit_uri_free> uri_;
  std::vector<Module*> modules_;
  std::optional<SecretBytes> pin_;
};

}  // namespace sidf::hsm
