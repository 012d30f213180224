#pragma once

#include <optional>
#include <sidf/sidf.hpp>
#include <span>
#include <string_view>

#include "suci/crypto/kem.hpp"
#include "suci/crypto/symmetric.hpp"

namespace sidf {

/// A protection scheme: a key encapsulation, and the algorithms of the steps that follow it.
struct Profile {
  Scheme scheme;
  std::string_view name;
  std::uint8_t default_scheme_id;
  const Kem& (*kem)();
  Hash hash;
  Cipher cipher;
  Mac mac;
  /// If set, SharedInfo goes on after the encapsulation with the home network's public key and this label.
  std::string_view binding_label;
};

/// Indexed by Scheme.
std::span<const Profile> all_profiles();
const Profile& profile_of(Scheme scheme);

/// By its name in a configuration: A or 1, B or 2, mlkem768, mlkem768-x25519. Throws SetupError.
const Profile& profile_named(std::string_view name);

/// The scheme id of SUCIs under this key. Throws SetupError if the scheme cannot have the one that is set.
std::uint8_t scheme_id_of(const KeyName& name);

}  // namespace sidf
