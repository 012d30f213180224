// Preloaded into sidf, this stands in for crypto_mb's X25519 on any CPU. It computes with OpenSSL, but gets one point
// wrong: the one that the variable WRONG_POINT gives in hex, or every point if that is "all". It writes a line for each
// vector that it computes, so that a test can tell whether it is still in use.
#include <crypto_mb/cpu_features.h>
#include <crypto_mb/x25519.h>
#include <openssl/evp.h>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <tuple>

#include "base/handle.hpp"

namespace {

constexpr std::size_t size = 32;

bool agree(const int8u* private_key, const int8u* point, int8u* secret) {
  using Key = sidf::Handle<EVP_PKEY, EVP_PKEY_free>;
  const Key own(EVP_PKEY_new_raw_private_key(EVP_PKEY_X25519, nullptr, private_key, size));
  const Key peer(EVP_PKEY_new_raw_public_key(EVP_PKEY_X25519, nullptr, point, size));
  const sidf::Handle<EVP_PKEY_CTX, EVP_PKEY_CTX_free> context(EVP_PKEY_CTX_new(own.get(), nullptr));
  std::size_t written = size;
  return EVP_PKEY_derive_init(context.get()) == 1 && EVP_PKEY_derive_set_peer(context.get(), peer.get()) == 1 &&
         EVP_PKEY_derive(context.get(), secret, &written) == 1;
}

bool is_miscalculated(const int8u* point) {
  const std::string wrong = std::getenv("WRONG_POINT");  // NOLINT(concurrency-mt-unsafe): nothing sets variables
  std::string hex;
  for (std::size_t i = 0; i < size; ++i) hex += {"0123456789abcdef"[point[i] >> 4], "0123456789abcdef"[point[i] & 15]};
  return wrong == "all" || wrong == hex;
}

}  // namespace

// NOLINTBEGIN(modernize-avoid-c-arrays): the declarations are crypto_mb's
extern "C" [[gnu::visibility("default")]] int64u mbx_get_cpu_features() { return mbcpCPUID_AVX512IFMA; }

extern "C" [[gnu::visibility("default")]] MBX_ALGO_INFO mbx_get_algo_info(MBX_ALGO algo) {
  return algo == MBX_ALGO_X25519 ? MBX_ALGO_INFO{MBX_WIDTH_MB8} : 0;
}

extern "C" [[gnu::visibility("default")]] mbx_status mbx_x25519_mb8(int8u* const pa_shared_key[8],
                                                                    const int8u* const pa_private_key[8],
                                                                    const int8u* const pa_public_key[8]) {
  std::ignore = std::fputs("stand-in: a vector\n", stderr);
  mbx_status status = 0;
  for (int lane = 0; lane < 8; ++lane) {
    if (pa_public_key[lane] == nullptr || !agree(pa_private_key[lane], pa_public_key[lane], pa_shared_key[lane])) {
      status = MBX_SET_STS(status, lane, MBX_STATUS_NULL_PARAM_ERR);
    } else if (is_miscalculated(pa_public_key[lane])) {
      pa_shared_key[lane][0] ^= 1;
    }
  }
  return status;
}
// NOLINTEND(modernize-avoid-c-arrays)
