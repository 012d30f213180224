#include <openssl/ec.h>
#include <openssl/obj_mac.h>

#include <algorithm>
#include <random>

#include "suci/crypto/openssl.hpp"
#include "suci/crypto/p256/point.hpp"
#include "support/samples.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

/// OpenSSL's reading of a point, uncompressed; empty if it refuses.
Bytes openssl_point(ByteView encoded) {
  static const Handle<EC_GROUP, EC_GROUP_free> group(EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1));
  const Handle<EC_POINT, EC_POINT_free> point(EC_POINT_new(group.get()));
  if (EC_POINT_oct2point(group.get(), point.get(), encoded.data(), encoded.size(), nullptr) != 1) return {};
  Bytes out(p256_uncompressed_size);
  EC_POINT_point2oct(group.get(), point.get(), POINT_CONVERSION_UNCOMPRESSED, out.data(), out.size(), nullptr);
  return out;
}

Bytes octets_of(const std::optional<P256Point>& point) {
  if (!point) return {};
  const auto octets = encode_uncompressed(*point);
  return {octets.begin(), octets.end()};
}

Bytes our_point(ByteView encoded) { return octets_of(decode_p256_point(encoded)); }

/// Half have no y. Runs of zeros and ones stress the carries.
Bytes any_compressed_point(Seeded& random) {
  Bytes encoded = random.bytes(p256_compressed_size);
  if (random.below(2) == 0) {
    for (std::size_t word = 1; word < encoded.size(); word += 4) {
      if (random.below(4) != 0) std::fill_n(&encoded[word], 4, random.below(2) == 0 ? 0 : 0xff);
    }
  }
  encoded[0] = static_cast<std::uint8_t>(2 + random.below(2));
  return encoded;
}

TEST(P256Point, DecodesAsOpenSslDoes) {
  Seeded random(256);
  int valid = 0;
  for (int round = 0; round < 4000; ++round) {
    const Bytes encoded = any_compressed_point(random);
    Bytes full = openssl_point(encoded);
    ASSERT_EQ(our_point(encoded), full) << to_hex(encoded);
    if (full.empty()) continue;
    ++valid;
    ASSERT_EQ(our_point(full), full);
    full[1 + random.below(64)] ^= 1;
    ASSERT_EQ(our_point(full), Bytes()) << to_hex(full);
  }
  EXPECT_GT(valid, 1000);
}

TEST(P256Point, DecodesSeveralAtOnceAsOpenSslDoes) {
  Seeded random(257);
  for (std::size_t round = 0; round < 800; ++round) {
    std::vector<Bytes> encoded(1 + round % vector_lanes);
    for (Bytes& point : encoded) point = any_compressed_point(random);
    std::vector<std::optional<P256Point>> points(encoded.size());
    decode_p256_points(std::vector<ByteView>(encoded.begin(), encoded.end()), p256::root_candidates, points);
    for (std::size_t i = 0; i < encoded.size(); ++i)
      ASSERT_EQ(octets_of(points[i]), openssl_point(encoded[i])) << to_hex(encoded[i]) << " in lane " << i;
  }
}

TEST(P256Point, RefusesCoordinatesFromThePrimeUp) {
  const std::string prime = "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff";
  Bytes x_zero(p256_compressed_size);
  x_zero[0] = 2;
  EXPECT_TRUE(decode_p256_point(x_zero));
  EXPECT_FALSE(decode_p256_point(from_hex("02" + prime)));
  EXPECT_FALSE(decode_p256_point(from_hex("00")));
}

Bytes good_peer(const Kem& kem, Seeded& random) {
  if (&kem == &x25519_kem()) return random.bytes(32);
  while (true) {
    Bytes encoded = any_compressed_point(random);
    if (Bytes full = openssl_point(encoded); !full.empty()) return random.below(4) == 0 ? full : encoded;
  }
}

Bytes bad_peer(const Kem& kem, Seeded& random) {
  // Points of small order, with the encodings that are not reduced or have the top bit set.
  const std::vector<std::string> small_order = {std::string(64, '0'),
                                                "01" + std::string(62, '0'),
                                                std::string(62, '0') + "80",
                                                "ec" + std::string(60, 'f') + "7f",
                                                "ed" + std::string(60, 'f') + "7f",
                                                "ee" + std::string(62, 'f'),
                                                "e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
                                                "5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157"};
  if (&kem == &x25519_kem()) return from_hex(small_order[random.below(small_order.size())]);
  while (true) {
    if (Bytes encoded = any_compressed_point(random); openssl_point(encoded).empty()) return encoded;
  }
}

struct Lane {
  std::size_t key;
  Bytes peer;
  bool bad;
};

using KeysOfOneBackend = std::vector<std::unique_ptr<PrivateKey>>;

/// The secret of each lane in hex, or its status.
std::vector<std::string> run_lanes(const KeysOfOneBackend& keys, const std::vector<Lane>& lanes) {
  std::vector<Bytes> secrets(lanes.size(), Bytes(32));
  std::vector<Decapsulation> items(lanes.size());
  for (std::size_t i = 0; i < lanes.size(); ++i) items[i] = {keys[lanes[i].key].get(), lanes[i].peer, secrets[i]};
  decapsulate_all(items);
  std::vector<std::string> results;
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    EXPECT_EQ(items[i].status != KemStatus::ok, lanes[i].bad) << "lane " << i << " of " << lanes.size();
    results.push_back(items[i].status == KemStatus::ok ? to_hex(secrets[i])
                                                       : concat(static_cast<int>(items[i].status)));
  }
  return results;
}

void compare_backends(const std::vector<const Kem*>& kems, Backend backend = Backend::crypto_mb) {
  if (fastest_backend() < backend) GTEST_SKIP() << "the CPU cannot run this back end, or the build lacks it";
  Seeded random(8);
  KeysOfOneBackend scalar;
  KeysOfOneBackend vector;
  for (const Kem* kem : kems) {
    const Bytes raw = random.bytes(32);
    scalar.push_back(kem->import_private_key(raw, Backend::openssl));
    vector.push_back(kem->import_private_key(raw, backend));
  }
  for (std::size_t size = 1; size <= 17; ++size) {
    // Each lane is bad in turn; then none, all, and a random few.
    for (std::size_t round = 0; round < size + 4; ++round) {
      std::vector<Lane> lanes;
      for (std::size_t i = 0; i < size; ++i) {
        const std::size_t key = random.below(kems.size());
        const bool bad = i == round || round == size + 1 || (round > size + 1 && random.below(3) == 0);
        lanes.push_back({key, bad ? bad_peer(*kems[key], random) : good_peer(*kems[key], random), bad});
      }
      ASSERT_EQ(run_lanes(vector, lanes), run_lanes(scalar, lanes));
    }
  }
}

TEST(Backends, AgreeOnX25519) { compare_backends({&x25519_kem(), &x25519_kem(), &x25519_kem()}); }
TEST(Backends, AgreeOnP256) { compare_backends({&p256_kem(), &p256_kem(), &p256_kem()}); }
TEST(Backends, AgreeOnMixedCurves) { compare_backends({&x25519_kem(), &p256_kem(), &x25519_kem(), &p256_kem()}); }

TEST(P256OnOpenSsl, GivesEachLaneOfABatchWhatItGetsAlone) {
  Seeded random(9);
  KeysOfOneBackend keys;
  while (keys.size() < 3) keys.push_back(p256_kem().import_private_key(random.bytes(32), Backend::openssl));
  std::vector<Lane> lanes;
  std::vector<std::string> alone;
  while (lanes.size() < max_batch) {
    const bool bad = random.below(4) == 0;
    lanes.push_back({random.below(keys.size()), (bad ? bad_peer : good_peer)(p256_kem(), random), bad});
    alone.push_back(run_lanes(keys, {lanes.back()}).front());
    ASSERT_EQ(run_lanes(keys, lanes), alone);
  }
}

TEST(Lib25519, AgreesWithOpenSslOnRandomAndSmallOrderPoints) {
  compare_backends({&x25519_kem(), &x25519_kem(), &x25519_kem()}, Backend::lib25519);
}

TEST(Lib25519, AgreesWithOpenSslOnNonCanonicalAndSparsePoints) {
  if (fastest_backend() < Backend::lib25519) GTEST_SKIP() << "the build lacks lib25519";
  std::vector<Lane> lanes;
  for (const char* top : {"7f", "ff"}) {  // from p + 2 up
    for (unsigned low = 0xef; low <= 0xff; ++low) {
      lanes.push_back({0, from_hex(std::string(62, 'f') + top), false});
      lanes.back().peer[0] = static_cast<std::uint8_t>(low);
    }
  }
  for (std::size_t ones = 1; ones <= 30; ++ones)
    lanes.push_back({0, from_hex(std::string(2 * ones, 'f') + std::string(64 - 2 * ones, '0')), false});
  Seeded random(25519);
  for (int round = 0; round < 8; ++round) {
    const Bytes raw = random.bytes(32);
    const auto answers = [&](Backend backend, const std::vector<Lane>& batch) {
      KeysOfOneBackend keys;
      keys.push_back(x25519_kem().import_private_key(raw, backend));
      return run_lanes(keys, batch);
    };
    ASSERT_EQ(answers(Backend::lib25519, lanes), answers(Backend::openssl, lanes));
    for (const Lane& alone : lanes) ASSERT_EQ(answers(Backend::lib25519, {alone}), answers(Backend::openssl, {alone}));
  }
}

}  // namespace
}  // namespace sidf::test
