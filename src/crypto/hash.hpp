#pragma once

#include <array>
#include <initializer_list>

#include "base/bytes.hpp"

namespace sidf {

enum class Hash : std::uint8_t { sha256, sha3_256, sha3_512, shake128, shake256 };

const char* openssl_name(Hash hash);

/// Hashes the concatenation of `parts`. `out` has the hash's size; a SHAKE fills any size.
void digest(Hash hash, std::initializer_list<ByteView> parts, MutableBytes out);

using Sha256 = std::array<std::uint8_t, 32>;
Sha256 sha256(ByteView data);

}  // namespace sidf
