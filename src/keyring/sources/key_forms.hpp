#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/secret.hpp"
#include "suci/scheme/profile.hpp"

// sidf reads a private key in almost any form, but each other core takes only one form for each profile.
namespace sidf::keyring {

enum class KeyForm : std::uint8_t { pkcs8_file, sec1_file, hex, hex_with_separators, base64, base64_of_der };

/// Whether the core's file names a file that holds the key, and does not hold the key itself.
constexpr bool is_in_a_file(KeyForm form) { return form == KeyForm::pkcs8_file || form == KeyForm::sec1_file; }

/// Words that complete "the key must be ...".
std::string_view describe_form(KeyForm form);

/// The octets that a core which wants `form` takes from `content`: the raw key, or its DER. Unset if it takes none.
std::optional<SecretBytes> read_in_form(KeyForm form, std::string_view content);

/// Writes a raw private key of Profile A or B in `form`.
SecretBytes write_in_form(KeyForm form, const Kem& kem, ByteView raw);

/// Writes a public key as a core that wants `form` states it beside the private key.
std::string write_public_beside(KeyForm form, ByteView public_key);

}  // namespace sidf::keyring
