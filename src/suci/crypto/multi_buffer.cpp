#include "suci/crypto/multi_buffer.hpp"

#include <crypto_mb/cpu_features.h>
#include <crypto_mb/ec_nistp256.h>
#include <crypto_mb/x25519.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "suci/crypto/p256/point.hpp"

namespace sidf {
namespace {

template <typename T>
using Lanes = std::array<T, vector_lanes>;

using LaneWords = std::array<int64u, 4>;

/// Some versions of crypto_mb also run without AVX-512, but our decompression of P-256 points does not.
bool cpu_runs(MBX_ALGO algorithm) {
  return (mbx_get_cpu_features() & mbcpCPUID_AVX512IFMA) != 0 && mbx_get_algo_info(algorithm) != 0;
}

/// What the keys of both curves share. crypto_mb skips a lane whose pointers are null, and gives each lane a status of
/// its own.
class LaneKey : public PrivateKey {
 public:
  LaneKey(ByteView little_endian_scalar, std::unique_ptr<PrivateKey> fallback)
      : PrivateKey({fallback->public_key().begin(), fallback->public_key().end()}),
        scalar_(1),
        fallback_(std::move(fallback)) {
    std::memcpy(scalar_[0].data(), little_endian_scalar.data(), sizeof(LaneWords));
  }

 protected:
  static const int64u* scalar_of(const Decapsulation& item) {
    return static_cast<const LaneKey*>(item.key)->scalar_[0].data();
  }

  /// Calls `run_lanes` for each eight items. The fallback keys get a remainder of less than `fewest_lanes` items, and
  /// the whole batch if crypto_mb must not compute it.
  template <typename Run>
  static void in_vectors(DecapsulationBatch batch, std::size_t fewest_lanes, const Run& run_lanes) {
    while (batch.size() >= fewest_lanes && !batch.front()->recheck && multi_buffer_usable()) {
      const std::size_t count = std::min(batch.size(), vector_lanes);
      run_lanes(batch.first(count));
      batch = batch.subspan(count);
    }
    if (batch.empty()) return;
    std::array<Decapsulation, max_batch> rest;
    for (std::size_t i = 0; i < batch.size(); ++i)
      rest[i] = {static_cast<const LaneKey*>(batch[i]->key)->fallback_.get(), batch[i]->encapsulation,
                 batch[i]->secret};
    decapsulate_all(std::span(rest).first(batch.size()));
    for (std::size_t i = 0; i < batch.size(); ++i) batch[i]->status = rest[i].status;
  }

  static void finish(DecapsulationBatch items, mbx_status status, const Lanes<LaneWords>& secrets, KemStatus failure) {
    for (std::size_t lane = 0; lane < items.size(); ++lane) {
      const bool succeeded = MBX_GET_STS(status, static_cast<int>(lane)) == MBX_STATUS_OK;
      items[lane]->status = succeeded ? KemStatus::ok : failure;
      if (succeeded) std::memcpy(items[lane]->secret.data(), secrets[lane].data(), sizeof(LaneWords));
    }
  }

 private:
  SecretVector<LaneWords> scalar_;  ///< A vector of one, so that it lies in locked memory.
  std::unique_ptr<PrivateKey> fallback_;
};

/// A point of small order must give the secret zero, and so be refused. For u = -1, crypto_mb 2021.12 finds another
/// secret, which a sender might predict. Such points therefore never reach it.
bool has_small_order(LaneWords u) {
  constexpr int64u ones = ~int64u{0};
  constexpr std::array<LaneWords, 7> small_order = {{
      {0, 0, 0, 0},
      {1, 0, 0, 0},
      {ones - 19, ones, ones, ones >> 1},  // p - 1, p and p + 1
      {ones - 18, ones, ones, ones >> 1},
      {ones - 17, ones, ones, ones >> 1},
      {0xaeb8413b7c7aebe0, 0x6ac49ff1fae35616, 0xfdb1329ceb8d09da, 0x00b8495f16056286},  // order 8
      {0x248c50a3bc959c5f, 0x5bef839c55b1d0b1, 0x868e1c58c45c4404, 0x57119fd0dd4e22d8},
  }};
  u[3] &= ones >> 1;  // X25519 ignores the top bit
  return std::find(small_order.begin(), small_order.end(), u) != small_order.end();
}

class X25519LaneKey final : public LaneKey {
 public:
  using LaneKey::LaneKey;

  void decapsulate(DecapsulationBatch batch) const override {
    // A vector costs as much as 1.2 single agreements of OpenSSL, or 1.7 of lib25519, so it pays from two lanes on.
    in_vectors(batch, 2, run_lanes);
  }

 private:
  static void run_lanes(DecapsulationBatch items) {
    Wiped<Lanes<LaneWords>> secrets;
    Lanes<LaneWords> peers{};
    Lanes<int8u*> secret_of{};
    Lanes<const int8u*> key_of{};
    Lanes<const int8u*> peer_of{};
    for (std::size_t lane = 0; lane < items.size(); ++lane) {
      std::memcpy(peers[lane].data(), items[lane]->encapsulation.data(), sizeof(LaneWords));
      if (has_small_order(peers[lane])) continue;
      items[lane]->doubtful = true;
      secret_of[lane] = reinterpret_cast<int8u*>(secrets[lane].data());
      key_of[lane] = reinterpret_cast<const int8u*>(scalar_of(*items[lane]));
      peer_of[lane] = reinterpret_cast<const int8u*>(peers[lane].data());
    }
    finish(items, mbx_x25519_mb8(secret_of.data(), key_of.data(), peer_of.data()), secrets, KemStatus::zero_secret);
  }
};

class P256LaneKey final : public LaneKey {
 public:
  using LaneKey::LaneKey;

  void decapsulate(DecapsulationBatch batch) const override {
    // A vector costs as much as 2.5 single agreements of OpenSSL, so it pays from three lanes on.
    in_vectors(batch, 3, run_lanes);
  }

 private:
  static void run_lanes(DecapsulationBatch items) {
    Lanes<ByteView> encoded;
    Lanes<std::optional<P256Point>> points;
    for (std::size_t lane = 0; lane < items.size(); ++lane) encoded[lane] = items[lane]->encapsulation;
    decode_p256_points(std::span(encoded).first(items.size()), p256::root_candidates_ifma, points);

    Wiped<Lanes<LaneWords>> secrets;
    Lanes<LaneWords> xs{};
    Lanes<LaneWords> ys{};
    Lanes<int8u*> secret_of{};
    Lanes<const int64u*> key_of{};
    Lanes<const int64u*> x_of{};
    Lanes<const int64u*> y_of{};
    for (std::size_t lane = 0; lane < items.size(); ++lane) {
      if (!points[lane]) continue;
      std::copy(points[lane]->x.begin(), points[lane]->x.end(), xs[lane].begin());
      std::copy(points[lane]->y.begin(), points[lane]->y.end(), ys[lane].begin());
      secret_of[lane] = reinterpret_cast<int8u*>(secrets[lane].data());
      key_of[lane] = scalar_of(*items[lane]);
      x_of[lane] = xs[lane].data();
      y_of[lane] = ys[lane].data();
    }
    const mbx_status status =
        mbx_nistp256_ecdh_mb8(secret_of.data(), key_of.data(), x_of.data(), y_of.data(), nullptr, nullptr);
    finish(items, status, secrets, KemStatus::bad_point);
  }
};

}  // namespace

bool multi_buffer_usable() {
  static const bool runs = cpu_runs(MBX_ALGO_X25519);
  return runs && backend_disagreements() == 0;
}

std::unique_ptr<PrivateKey> multi_buffer_x25519_key(ByteView raw, std::unique_ptr<PrivateKey> fallback) {
  return std::make_unique<X25519LaneKey>(raw, std::move(fallback));
}

std::unique_ptr<PrivateKey> multi_buffer_p256_key(ByteView raw, std::unique_ptr<PrivateKey> fallback) {
  static const bool runs = cpu_runs(MBX_ALGO_ECDHE_NIST_P256);
  if (!runs) return fallback;
  return std::make_unique<P256LaneKey>(SecretBytes(raw.rbegin(), raw.rend()), std::move(fallback));
}

}  // namespace sidf
