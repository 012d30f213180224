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

/// A key that signs tokens. It alone decides the algorithms: RS256 and RS512 for RSA, ES256 for P-256.
class JwtKey {
 public:
  /// Throws SetupError if the key is too weak, or of another kind.
  JwtKey(Pkey key, std::optional<Validity> validity);

  /// Of the certificate that it came in. The key is taken whatever that says.
  const std::optional<Validity>& validity() const { return validity_; }

  bool signs_with(std::string_view algorithm) const;
  bool signature_holds(std::string_view algorithm, ByteView signed_part, ByteView signature) const;

 private:
  Pkey key_;
  std::optional<Validity> validity_;
  bool rsa_ = false;
};

/// The keys of a file of certificates and public keys, as PEM or DER. Each part that is left out gets a warning.
/// Throws SetupError if none is left.
std::vector<JwtKey> read_jwt_keys(ByteView content, std::vector<std::string>& warnings);

/// The payload of a compact JWS that one of `keys` signed; otherwise `why_not` says what is wrong.
std::optional<std::string> verified_payload(std::span<const JwtKey> keys, std::string_view token,
                                            std::string_view& why_not);

}  // namespace sidf::server
