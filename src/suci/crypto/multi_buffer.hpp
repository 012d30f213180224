#pragma once

#include <memory>

#include "suci/crypto/kem.hpp"

// Eight key agreements at once, on Intel's crypto_mb.
namespace sidf {

/// Whether this build has crypto_mb and the CPU has AVX-512 IFMA.
bool multi_buffer_usable();

// `single` is the same key on another back end, which is faster when few lanes would be full. A build without
// crypto_mb gives it back as it is.
std::unique_ptr<PrivateKey> multi_buffer_x25519_key(ByteView raw, std::unique_ptr<PrivateKey> single);
std::unique_ptr<PrivateKey> multi_buffer_p256_key(ByteView raw, std::unique_ptr<PrivateKey> single);

}  // namespace sidf
