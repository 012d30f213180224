#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "server/net/tls.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf::server {

/// The public half of a key that signs tokens. The key decides which algorithms are accepted, never the token: RS256
/// and RS512 for RSA, and ES256 for P-256.
class JwtKey {
 public:
  /// Throws SetupError unless the key is RSA of at least 2048 bits, or P-256.
  JwtKey(Pkey key, std::optional<Validity> validity);

  /// The dates of the certificate that the key came in, if it came in one. They only cause warnings: the key is used
  /// after its certificate has expired.
  const std::optional<Validity>& validity() const { return validity_; }

  bool signs_with(std::string_view algorithm) const;
  bool signature_holds(std::string_view algorithm, ByteView signed_part, ByteView signature) const;

 private:
  Pkey key_;
  std::optional<Validity> validity_;
  bool rsa_ = false;
};

/// Reads the keys from a file of certificates and public keys, in PEM or DER. A part that cannot be used adds a line to
/// `warnings`. Throws SetupError if no part can be used.
std::vector<JwtKey> read_jwt_keys(ByteView content, std::vector<std::string>& warnings);

/// Returns the payload of a compact JWS if one of `keys` signed it. Otherwise it sets `why_not`.
std::optional<std::string> verified_payload(std::span<const JwtKey> keys, std::string_view token,
                                            std::string_view& why_not);

}  // namespace sidf::server
