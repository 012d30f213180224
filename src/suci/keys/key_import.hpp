#pragma once

#include <memory>

#include "suci/keys/asn1_key.hpp"
#include "suci/scheme/profile.hpp"

// Keys as people have them: PEM, DER, raw octets, hex or base64, in any text encoding. Failures throw a
// SetupError that names the cause and holds nothing of the content.
namespace sidf {

std::unique_ptr<PrivateKey> import_private_key(const Profile& profile, ByteView content, const Passphrase& passphrase,
                                               Backend backend);

Bytes import_public_key(const Profile& profile, ByteView content);

/// Whether text that should be a file name is more likely a pasted key, which no message may repeat.
bool looks_like_key(std::string_view text);

}  // namespace sidf
