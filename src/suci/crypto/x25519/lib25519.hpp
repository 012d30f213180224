#pragma once

#include <memory>

#include "suci/crypto/kem.hpp"

// X25519 on lib25519, which picks its code for the CPU. With AVX2 it makes four agreements at once.
namespace sidf {

bool built_with_lib25519();

/// `on_openssl` is the same key on OpenSSL. A build without lib25519 returns it as it is.
std::unique_ptr<PrivateKey> lib25519_key(ByteView raw, std::unique_ptr<PrivateKey> on_openssl);

}  // namespace sidf
