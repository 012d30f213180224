// crypto_mb with eight full lanes and nothing around it: the ceiling for everything else.
#include <benchmark/benchmark.h>
#include <crypto_mb/ec_nistp256.h>
#include <crypto_mb/x25519.h>

#include <algorithm>
#include <array>

#include "suci/crypto/multi_buffer.hpp"
#include "suci/crypto/p256/point.hpp"

namespace sidf {
namespace {

void bare_crypto_mb(benchmark::State& state, bool x25519) {
  if (!multi_buffer_usable()) return state.SkipWithError("the CPU lacks AVX-512 IFMA");
  const Kem& kem = p256_kem();
  const P256Point point =
      decode_p256_point(kem.import_private_key(kem.generate_private_key(), Backend::openssl)->public_key()).value();
  std::array<int64u, 4> x{};
  std::array<int64u, 4> y{};
  std::copy(point.x.begin(), point.x.end(), x.begin());
  std::copy(point.y.begin(), point.y.end(), y.begin());
  std::array<std::array<int8u, 32>, vector_lanes> secrets{};
  std::array<int8u*, vector_lanes> outputs{};
  for (std::size_t lane = 0; lane < vector_lanes; ++lane) outputs[lane] = secrets[lane].data();
  // Both functions take the same time for any input, so x serves as the scalar too.
  std::array<const int64u*, vector_lanes> xs{};
  std::array<const int64u*, vector_lanes> ys{};
  std::array<const int8u*, vector_lanes> octets{};
  xs.fill(x.data());
  ys.fill(y.data());
  octets.fill(reinterpret_cast<const int8u*>(x.data()));
  while (state.KeepRunning()) {
    const mbx_status status =
        x25519 ? mbx_x25519_mb8(outputs.data(), octets.data(), octets.data())
               : mbx_nistp256_ecdh_mb8(outputs.data(), xs.data(), xs.data(), ys.data(), nullptr, nullptr);
    if (status != MBX_STATUS_OK) return state.SkipWithError("a lane failed");
  }
  state.SetItemsProcessed(state.iterations() * std::int64_t{vector_lanes});
}

BENCHMARK_CAPTURE(bare_crypto_mb, A, true)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(bare_crypto_mb, B, false)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace sidf
