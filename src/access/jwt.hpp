#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "base/bytes.hpp"
#include "crypto/openssl.hpp"

namespace sidf {

/// The key that signs tokens. It alone decides the algorithms: RS256 and RS512 for RSA, ES256 for P-256.
class JwtKey {
 public:
  /// Takes a certificate or a public key, as PEM or DER. Throws SetupError.
  explicit JwtKey(ByteView content);

  /// The payload of a compact JWS whose signature is right; otherwise `why_not` says what is wrong.
  std::optional<std::string> verified_payload(std::string_view token, std::string_view& why_not) const;

 private:
  bool signature_holds(const char* hash, ByteView signed_part, ByteView signature) const;

  Pkey key_;
  bool rsa_ = false;
};

}  // namespace sidf
