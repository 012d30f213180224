#pragma once

#include "suci/crypto/kem.hpp"
#include "suci/crypto/p256/point.hpp"

// P-256 with every step inside OpenSSL's provider, as FIPS mode needs. OpenSSL's EC_POINT functions bypass providers.
namespace sidf {

/// The caller has checked that the scalar is in range.
std::unique_ptr<PrivateKey> provider_p256_key(ByteView scalar);

SecretBytes generate_p256_in_provider();

/// Takes a SEC1 point. Empty unless it is on the curve.
std::optional<UncompressedP256Point> decompress_p256_in_provider(ByteView encoded);

}  // namespace sidf
