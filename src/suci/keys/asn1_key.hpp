#pragma once

#include <optional>
#include <vector>

#include "suci/crypto/kem.hpp"

// Keys in PKCS#8, SEC1 and SubjectPublicKeyInfo, as DER or PEM. Failures throw SetupError.
namespace sidf {

using Passphrase = std::optional<SecretBytes>;

struct KeyPart {
  KeyAlgorithm algorithm;
  /// Empty for a public key.
  SecretBytes private_key;
  /// What the structure states; may be empty for a private key.
  Bytes public_key;
};

/// Empty if `der` is none of those structures.
std::optional<KeyPart> read_der_key(ByteView der, const Passphrase& passphrase);

/// The keys of all blocks. Parameter blocks and text between the blocks are skipped.
std::vector<KeyPart> read_pem_keys(ByteView text, const Passphrase& passphrase);

/// One unencrypted PKCS#8 block for each part of a raw private key.
SecretBytes write_pem_key(const Kem& kem, ByteView raw);

}  // namespace sidf
