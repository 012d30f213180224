#include <openssl/ec.h>
#include <openssl/obj_mac.h>

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "suci/crypto/context_pool.hpp"
#include "suci/crypto/kem.hpp"
#include "suci/crypto/multi_buffer.hpp"
#include "suci/crypto/openssl.hpp"
#include "suci/crypto/p256/point.hpp"
#include "suci/crypto/p256/provider_key.hpp"

namespace sidf {
namespace {

using Point = Handle<EC_POINT, EC_POINT_clear_free>;

const EC_GROUP* p256_group() {
  static const Handle<EC_GROUP, EC_GROUP_free> group(required(EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1)));
  return group.get();
}

/// The multiplication that OpenSSL's own ECDH runs, without the key objects that EVP would build for each peer.
class P256Agreement {
 public:
  explicit P256Agreement(const BIGNUM& scalar) : scalar_(scalar) {}

  KemStatus agree(const P256Point& peer, MutableBytes secret) {
    const auto encoded = encode_uncompressed(peer);
    const EC_GROUP* group = p256_group();
    require_openssl(EC_POINT_oct2point(group, peer_.get(), encoded.data(), encoded.size(), scratch_.get()) == 1 &&
                    EC_POINT_mul(group, product_.get(), nullptr, peer_.get(), &scalar_, scratch_.get()) == 1 &&
                    EC_POINT_get_affine_coordinates(group, product_.get(), x_.get(), nullptr, scratch_.get()) == 1 &&
                    BN_bn2binpad(x_.get(), secret.data(), static_cast<int>(secret.size())) > 0 &&
                    EC_POINT_copy(product_.get(), peer_.get()) == 1);  // overwrites the shared point
    BN_clear(x_.get());
    return KemStatus::ok;
  }

 private:
  const BIGNUM& scalar_;
  Handle<BN_CTX, BN_CTX_free> scratch_{required(BN_CTX_new())};
  Point peer_{required(EC_POINT_new(p256_group()))};
  Point product_{required(EC_POINT_new(p256_group()))};
  BigNumber x_{required(BN_new())};
};

Bytes compressed_public_key(const BIGNUM& scalar) {
  const Point point(required(EC_POINT_new(p256_group())));
  Bytes encoded(p256_compressed_size);
  require_openssl(EC_POINT_mul(p256_group(), point.get(), &scalar, nullptr, nullptr, nullptr) == 1 &&
                  EC_POINT_point2oct(p256_group(), point.get(), POINT_CONVERSION_COMPRESSED, encoded.data(),
                                     encoded.size(), nullptr) == encoded.size());
  return encoded;
}

class OpensslP256Key final : public PrivateKey {
 public:
  explicit OpensslP256Key(BigNumber scalar) : PrivateKey(compressed_public_key(*scalar)), scalar_(std::move(scalar)) {}

  void decapsulate(DecapsulationBatch batch) const override {
    while (!batch.empty()) {
      const std::size_t count = std::min(batch.size(), vector_lanes);
      std::array<ByteView, vector_lanes> encoded;
      std::array<std::optional<P256Point>, vector_lanes> peers;
      for (std::size_t i = 0; i < count; ++i) encoded[i] = batch[i]->encapsulation;
      decode_p256_points(std::span(encoded).first(count), p256::root_candidates, peers);
      for (std::size_t i = 0; i < count; ++i) {
        const auto& key = static_cast<const OpensslP256Key&>(*batch[i]->key);
        batch[i]->status = key.agree(peers[i], batch[i]->secret);
      }
      batch = batch.subspan(count);
    }
  }

 private:
  KemStatus agree(const std::optional<P256Point>& peer, MutableBytes secret) const {
    if (!peer) return KemStatus::bad_point;
    return agreements_.with(*scalar_, [&](P256Agreement& agreement) { return agreement.agree(*peer, secret); });
  }

  BigNumber scalar_;
  mutable ContextPool<P256Agreement> agreements_;
};

/// Null if the number is zero or not below the group's order.
BigNumber scalar_in_range(ByteView raw) {
  BigNumber scalar(required(BN_secure_new()));
  BN_set_flags(scalar.get(), BN_FLG_CONSTTIME);
  required(BN_bin2bn(raw.data(), static_cast<int>(raw.size()), scalar.get()));
  if (BN_is_zero(scalar.get()) != 0 || BN_cmp(scalar.get(), EC_GROUP_get0_order(p256_group())) >= 0) return nullptr;
  return scalar;
}

class P256Kem final : public Kem {
 public:
  std::span<const KeyAlgorithm> parts() const override {
    static constexpr std::array algorithms = {KeyAlgorithm::p256};
    return algorithms;
  }

  std::size_t encapsulation_size(ByteView output) const override {
    return !output.empty() && output[0] == p256_uncompressed_prefix ? p256_uncompressed_size : p256_compressed_size;
  }

  void append_canonical(ByteView encapsulation, Bytes& out) const override {
    const bool compressed = encapsulation.size() == p256_compressed_size;
    out.push_back(compressed ? encapsulation[0] : static_cast<std::uint8_t>(2 | (encapsulation.back() & 1)));
    append(out, encapsulation.subspan(1, 32));
  }

  Bytes import_public_key(ByteView encoded) const override {
    if (!decode_p256_point(encoded)) throw SetupError("the public key is no P-256 point of 33 or 65 octets");
    Bytes compressed;
    append_canonical(encoded, compressed);
    return compressed;
  }

  std::unique_ptr<PrivateKey> import_private_key(ByteView raw, Backend backend) const override {
    if (raw.size() != 32) throw SetupError("a P-256 private key has 32 octets, not ", raw.size());
    BigNumber scalar = scalar_in_range(raw);
    if (!scalar) throw SetupError("the scalar is out of range: it must be above 0 and below the order of P-256");
    require_usable(KeyAlgorithm::p256);
    if (fips_mode()) return provider_p256_key(raw);
    auto key = std::make_unique<OpensslP256Key>(std::move(scalar));
    return backend == Backend::crypto_mb ? multi_buffer_p256_key(raw, std::move(key)) : std::move(key);
  }

  SecretBytes generate_private_key() const override {
    require_usable(KeyAlgorithm::p256);
    if (fips_mode()) return generate_p256_in_provider();
    while (true) {
      SecretBytes raw = Kem::generate_private_key();
      if (scalar_in_range(raw)) return raw;
    }
  }

  Encapsulated encapsulate(ByteView public_key) const override { return agree_ephemerally(public_key); }
};

}  // namespace

const Kem& p256_kem() {
  static const P256Kem kem;
  return kem;
}

}  // namespace sidf
