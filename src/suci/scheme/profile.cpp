#include "suci/scheme/profile.hpp"

#include <array>

#include "base/errors.hpp"
#include "suci/identity/fields.hpp"

namespace sidf {
namespace {

constexpr std::array<Profile, 4> profiles = {{
    {Scheme::profile_a, "A", profile_a_scheme, x25519_kem, Hash::sha256, Cipher::aes128_ctr32, Mac::hmac_sha256, ""},
    {Scheme::profile_b, "B", profile_b_scheme, p256_kem, Hash::sha256, Cipher::aes128_ctr32, Mac::hmac_sha256, ""},
    {Scheme::mlkem768, "mlkem768", 12, mlkem768_kem, Hash::sha3_256, Cipher::aes256_ctr, Mac::kmac256, ""},
    {Scheme::mlkem768_x25519, "mlkem768-x25519", 13, mlkem768_x25519_kem, Hash::sha3_256, Cipher::aes256_ctr,
     Mac::kmac256, "SUCI-MLKEM768-X25519"},
}};

bool has_standard_id(const Profile& profile) { return profile.default_scheme_id < first_operator_scheme; }

}  // namespace

std::span<const Profile> all_profiles() { return profiles; }

const Profile& profile_of(Scheme scheme) { return profiles.at(static_cast<std::size_t>(scheme)); }

const Profile& profile_named(std::string_view name) {
  for (const Profile& profile : profiles) {
    if (equals_ignoring_case(name, profile.name) ||
        (has_standard_id(profile) && name == concat(profile.default_scheme_id))) {
      return profile;
    }
  }
  throw SetupError("the scheme must be A (or 1), B (or 2), mlkem768 or mlkem768-x25519");
}

std::uint8_t scheme_id_of(const KeyName& name) {
  const Profile& profile = profile_of(name.scheme);
  const std::uint8_t id = name.scheme_id.value_or(profile.default_scheme_id);
  if (has_standard_id(profile)) {
    if (id != profile.default_scheme_id)
      throw SetupError("the scheme_id of Profile ", profile.name, " is always ", profile.default_scheme_id);
  } else if (id < first_operator_scheme || id > last_scheme) {
    throw SetupError("the scheme_id of ", profile.name, " must be 12 to 15");
  }
  return id;
}

}  // namespace sidf
