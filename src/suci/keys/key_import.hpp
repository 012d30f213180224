#pragma once

#include <memory>

#include "suci/keys/asn1_key.hpp"
#include "suci/keys/key_text.hpp"
#include "suci/scheme/profile.hpp"

// Reads keys as people have them: PEM, DER, raw octets, hex or base64, in any text encoding. Failures throw a
// SetupError that names the cause and holds nothing of the content.
namespace sidf {

/// The content is text that is in none of the forms of a key.
class NotAKey : public SetupError {
 public:
  using SetupError::SetupError;
};

/// The content holds a key of an algorithm that sidf knows, but that the profile does not use.
class WrongAlgorithm : public SetupError {
 public:
  using SetupError::SetupError;
};

/// Gives the raw key that Kem::import_private_key takes. Only that function checks its size and its range.
SecretBytes read_private_key(const Profile& profile, ByteView content, const Passphrase& passphrase);

std::unique_ptr<PrivateKey> import_private_key(const Profile& profile, ByteView content, const Passphrase& passphrase,
                                               Backend backend);

Bytes import_public_key(const Profile& profile, ByteView content);

/// Whether the content is PEM or DER, which say that they hold a key. Raw octets, hex and base64 of them do not.
bool declares_a_key(ByteView content);

}  // namespace sidf
