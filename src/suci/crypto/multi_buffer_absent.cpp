#include "suci/crypto/multi_buffer.hpp"

namespace sidf {

bool multi_buffer_usable() { return false; }

std::unique_ptr<PrivateKey> multi_buffer_x25519_key(ByteView /*raw*/, std::unique_ptr<PrivateKey> fallback) {
  return fallback;
}

std::unique_ptr<PrivateKey> multi_buffer_p256_key(ByteView /*raw*/, std::unique_ptr<PrivateKey> fallback) {
  return fallback;
}

}  // namespace sidf
