#pragma once

#include <p11-kit/uri.h>

#include <filesystem>
#include <optional>

#include "base/handle.hpp"
#include "keyring/hsm/connection.hpp"

namespace sidf::keyring::hsm {

/// The HSMs that a URI fits.
struct Matches {
  /// Throws SetupError unless there is exactly one.
  std::shared_ptr<Connection> the_one() const;

  std::vector<std::shared_ptr<Connection>> connections;
  /// Why an HSM may be missing from the list, worded to follow "no HSM matches the PKCS#11 URI".
  std::string hint;
};

/// What an RFC 7512 URI says about where a key is. The methods throw SetupError. Its message never repeats the URI,
/// which may hold a PIN.
class KeyLocation {
 public:
  /// A relative pin-source or module-path starts at `folder`.
  KeyLocation(const std::string& uri, const std::filesystem::path& folder);

  const std::optional<SecretBytes>& pin() const { return pin_; }
  void replace_pin(const SecretBytes& pin) { pin_ = pin; }

  /// The modules in which to look for the key.
  const std::vector<Module*>& modules() const { return modules_; }

  // These two call the module, so they are for jobs of a CallThreads.
  Matches search(Module& module) const;
  CK_OBJECT_HANDLE find_key(Session& session) const;

 private:
  bool matches(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info) const;

  Handle<P11KitUri, p11_kit_uri_free> uri_;
  std::vector<Module*> modules_;
  std::optional<SecretBytes> pin_;
};

}  // namespace sidf::keyring::hsm
