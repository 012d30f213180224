#include "suci/crypto/x25519/lib25519.hpp"

namespace sidf {

bool built_with_lib25519() { return false; }

std::unique_ptr<PrivateKey> lib25519_key(ByteView /*raw*/, std::unique_ptr<PrivateKey> on_openssl) {
  return on_openssl;
}

}  // namespace sidf
