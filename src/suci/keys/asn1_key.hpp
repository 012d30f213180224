#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/errors.hpp"
#include "suci/crypto/kem.hpp"

// Keys in PKCS#8, SEC1 and SubjectPublicKeyInfo, as DER or PEM. Failures throw SetupError.
namespace sidf {

using Passphrase = std::optional<SecretBytes>;

/// The key is encrypted, and no passphrase was given.
class EncryptedKey : public SetupError {
 public:
  using SetupError::SetupError;
};

/// One key of one algorithm. A hybrid scheme's key has two parts.
struct KeyPart {
  KeyAlgorithm algorithm;
  /// Empty for a public key.
  SecretBytes private_key;
  /// The public key that the structure states. For a private key, only ML-KEM's longer form gives one.
  Bytes public_key;
};

/// Unset if `der` is none of those structures.
std::optional<KeyPart> read_der_key(ByteView der, const Passphrase& passphrase);

/// The keys of all blocks. Parameter blocks and text between the blocks are skipped.
std::vector<KeyPart> read_pem_keys(ByteView text, const Passphrase& passphrase);

/// One unencrypted PKCS#8 block for each part of a raw private key.
SecretBytes write_pem_key(const Kem& kem, ByteView raw);

/// Unencrypted PKCS#8 for the raw key of one algorithm.
SecretBytes write_der_key(KeyAlgorithm algorithm, ByteView raw);

/// A raw P-256 key as an `EC PRIVATE KEY` with its curve and its public point, as `openssl ecparam -genkey` writes it.
SecretBytes write_sec1_pem_key(ByteView raw);

/// One `PUBLIC KEY` block for each part of a public key, as PrivateKey::public_key gives it.
std::string write_pem_public_key(const Kem& kem, ByteView public_key);

}  // namespace sidf
