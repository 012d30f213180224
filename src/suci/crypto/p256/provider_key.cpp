#include "suci/crypto/p256/provider_key.hpp"

#include <openssl/core_names.h>
#include <openssl/err.h>

#include <algorithm>
#include <bit>

#include "suci/crypto/context_pool.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf {
namespace {

constexpr std::size_t p256_number_size = 32;

/// Makes a key from a private scalar, a public point, or both. The result is null if the provider refuses them.
Pkey p256_pkey(ByteView scalar, ByteView point) {
  SecretBytes native(scalar.begin(), scalar.end());
  if (std::endian::native == std::endian::little) std::reverse(native.begin(), native.end());
  std::vector parameters = {text_parameter(OSSL_PKEY_PARAM_GROUP_NAME, SN_X9_62_prime256v1)};
  if (!point.empty()) parameters.push_back(octets_parameter(OSSL_PKEY_PARAM_PUB_KEY, point));
  if (!native.empty())
    parameters.push_back(OSSL_PARAM_construct_BN(OSSL_PKEY_PARAM_PRIV_KEY, native.data(), native.size()));
  parameters.push_back(OSSL_PARAM_construct_end());
  return pkey_from_parameters("EC", native.empty() ? EVP_PKEY_PUBLIC_KEY : EVP_PKEY_KEYPAIR, parameters.data());
}

PkeyContext context_of(EVP_PKEY* key) {
  return PkeyContext(required(EVP_PKEY_CTX_new_from_pkey(nullptr, required(key), nullptr)));
}

void read_number(const EVP_PKEY& key, const char* name, MutableBytes out) {
  BIGNUM* number = required(BN_secure_new());
  const BigNumber owner(number);
  require_openssl(EVP_PKEY_get_bn_param(&key, name, &number) == 1 &&
                  BN_bn2binpad(number, out.data(), static_cast<int>(out.size())) > 0);
}

class ProviderAgreement {
 public:
  explicit ProviderAgreement(EVP_PKEY& key) : context_(context_of(&key)) {
    require_openssl(EVP_PKEY_derive_init(context_.get()) == 1);
  }

  KemStatus agree(ByteView point, MutableBytes secret) {
    if (!set_peer(point)) {
      // A provider in its error state refuses good points too, and that is no fault of the SUCI.
      require_openssl(set_peer(p256_base_point));
      ERR_clear_error();
      return KemStatus::bad_point;
    }
    std::size_t size = secret.size();
    require_openssl(EVP_PKEY_derive_set_peer_ex(context_.get(), peer_.get(), 0) == 1 &&
                    EVP_PKEY_derive(context_.get(), secret.data(), &size) == 1);
    return KemStatus::ok;
  }

 private:
  /// The quick check is SP 800-56A's partial validation, which is all that a curve of prime order needs.
  bool set_peer(ByteView point) {
    return EVP_PKEY_set1_encoded_public_key(peer_.get(), point.data(), point.size()) == 1 &&
           EVP_PKEY_public_check_quick(peer_check_.get()) == 1;
  }

  PkeyContext context_;
  Pkey peer_ = p256_pkey({}, p256_base_point);
  PkeyContext peer_check_ = context_of(peer_.get());
};

class ProviderP256Key final : public PrivateKey {
 public:
  ProviderP256Key(Bytes public_key, Pkey key) : PrivateKey(std::move(public_key)), key_(std::move(key)) {}

  void decapsulate(DecapsulationBatch batch) const override {
    for (Decapsulation* item : batch) {
      const auto& key = static_cast<const ProviderP256Key&>(*item->key);
      item->status = key.agreements_.with(
          *key.key_, [&](ProviderAgreement& agreement) { return agreement.agree(item->encapsulation, item->secret); });
    }
  }

 private:
  Pkey key_;
  mutable ContextPool<ProviderAgreement> agreements_;
};

}  // namespace

// The provider does not compute the public key of an imported scalar. An agreement with the base point gives that key's
// x, and the sign of its y is whichever passes the provider's check of the key pair.
std::unique_ptr<PrivateKey> provider_p256_key(ByteView scalar) {
  Bytes point(p256_compressed_size, 2);
  const Pkey private_half = p256_pkey(scalar, {});
  ProviderAgreement(*required(private_half.get())).agree(p256_base_point, MutableBytes(point).subspan(1));
  Pkey pair;
  const auto is_pair = [&] {
    pair = p256_pkey(scalar, point);
    return pair && EVP_PKEY_pairwise_check(context_of(pair.get()).get()) == 1;
  };
  if (!is_pair()) {
    ERR_clear_error();
    point[0] = 3;
    require_openssl(is_pair());
  }
  return std::make_unique<ProviderP256Key>(std::move(point), std::move(pair));
}

SecretBytes generate_p256_in_provider() {
  const Pkey key(required(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", SN_X9_62_prime256v1)));
  SecretBytes scalar(p256_number_size);
  read_number(*key, OSSL_PKEY_PARAM_PRIV_KEY, scalar);
  return scalar;
}

std::optional<UncompressedP256Point> decompress_p256_in_provider(ByteView encoded) {
  const Pkey key = p256_pkey({}, encoded);
  if (!key) {
    // If even the base point is refused, the fault is the provider's and not the point's, so this throws.
    required(p256_pkey({}, p256_base_point).get());
    return std::nullopt;
  }
  UncompressedP256Point point = {p256_uncompressed_prefix};
  read_number(*key, OSSL_PKEY_PARAM_EC_PUB_X, MutableBytes(point).subspan(1, p256_number_size));
  read_number(*key, OSSL_PKEY_PARAM_EC_PUB_Y, MutableBytes(point).last(p256_number_size));
  return point;
}

}  // namespace sidf
