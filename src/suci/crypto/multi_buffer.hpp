#pragma once

#include <memory>

#include "suci/crypto/kem.hpp"

// Keys that make eight agreements at once, one in each lane of an AVX-512 vector, with Intel's library crypto_mb.
namespace sidf {

/// Whether this build has crypto_mb, the CPU has AVX-512 IFMA, and crypto_mb has not been caught miscalculating.
bool multi_buffer_usable();

// `fallback` is the same key on the next slower back end. It serves when too few lanes would be full, when a secret
// must be computed a second time, and once crypto_mb is no longer usable. Without crypto_mb, it is what these return.
std::unique_ptr<PrivateKey> multi_buffer_x25519_key(ByteView raw, std::unique_ptr<PrivateKey> fallback);
std::unique_ptr<PrivateKey> multi_buffer_p256_key(ByteView raw, std::unique_ptr<PrivateKey> fallback);

}  // namespace sidf
