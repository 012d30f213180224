#pragma once

#include <array>
#include <initializer_list>

#include "base/bytes.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf {

enum class Hash : std::uint8_t { sha256, sha3_256, sha3_512, shake128, shake256 };

const char* openssl_name(Hash hash);

/// Setting a Hasher up costs more than hashing a short input, so it pays to reuse one. Its state may hold a secret, and
/// stays until its next use.
class Hasher {
 public:
  explicit Hasher(Hash hash);

  /// Hashes the concatenation of `parts`. `out` has the hash's size; a SHAKE fills any size.
  void digest(std::initializer_list<ByteView> parts, MutableBytes out);

 private:
  Hash hash_;
  Handle<EVP_MD, EVP_MD_free> algorithm_;
  DigestContext context_;
};

/// Like Hasher::digest, but leaves no state behind.
void digest(Hash hash, std::initializer_list<ByteView> parts, MutableBytes out);

using Sha256 = std::array<std::uint8_t, 32>;
/// Do not use this for secrets: the thread keeps the hash's state until its next call.
Sha256 sha256(ByteView data);

}  // namespace sidf
