#pragma once

#include <p11-kit/uri.h>

#include <atomic>
#include <filesystem>
#include <optional>

#include "base/bytes.hpp"
#include "base/handle.hpp"
#include "base/secret.hpp"
#include "hsm/module.hpp"

namespace sidf::hsm {

/// What an RFC 7512 URI says about where a key is.
struct KeyLocation {
  /// A relative pin-source or module-path starts at `folder`. Throws SetupError, which never repeats the URI.
  KeyLocation(const std::string& text, const std::filesystem::path& folder);

  Handle<P11KitUri, p11_kit_uri_free> uri;
  std::vector<Module*> modules;
  std::optional<SecretBytes> pin;
  /// A PIN that was refused is never tried again, since HSMs lock after a few tries.
  std::atomic<bool> pin_refused{false};
};

/// A logged-in connection to the HSM, with the private key found. For one thread at a time.
class Session {
 public:
  /// Throws SetupError.
  explicit Session(KeyLocation& location);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// ECDH inside the HSM. False if it refuses the point, or is gone.
  bool derive(ByteView peer, MutableBytes secret);

  std::optional<CK_KEY_TYPE> key_type();
  Bytes curve_parameters();

  /// The CKA_EC_POINT of the key itself and of each public key on the HSM.
  std::vector<Bytes> public_points();

 private:
  void log_in_and_find_key(KeyLocation& location);
  std::vector<CK_OBJECT_HANDLE> find_objects(std::vector<CK_ATTRIBUTE> pattern, CK_OBJECT_CLASS object_class);
  Bytes attribute(CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type);

  Module* module_ = nullptr;
  std::uint64_t generation_ = 0;
  CK_SESSION_HANDLE handle_ = CK_INVALID_HANDLE;
  CK_OBJECT_HANDLE key_ = CK_INVALID_HANDLE;
};

}  // namespace sidf::hsm
