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
  /// The key derivation's SharedInfo is the encapsulation. If this label is not empty, the home network's public key
  /// and the label are appended to it.
  std::string_view binding_label;
};

/// The profiles, in the order of the enum Scheme.
std::span<const Profile> all_profiles();
const Profile& profile_of(Scheme scheme);

/// Finds a profile by its name in a configuration: A or 1, B or 2, mlkem768, mlkem768-x25519. Throws SetupError.
const Profile& profile_named(std::string_view name);

/// The protection scheme id of the SUCIs under this key. Throws SetupError if `name` sets an id that its scheme cannot
/// have: A is always 1, B is always 2, and the others take 12 to 15.
std::uint8_t scheme_id_of(const KeyName& name);

}  // namespace sidf
