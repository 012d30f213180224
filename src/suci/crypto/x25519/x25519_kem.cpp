#include <openssl/err.h>

#include <array>

#include "base/errors.hpp"
#include "suci/crypto/context_pool.hpp"
#include "suci/crypto/kem.hpp"
#include "suci/crypto/multi_buffer.hpp"
#include "suci/crypto/openssl.hpp"
#include "suci/crypto/x25519/lib25519.hpp"

namespace sidf {
namespace {

constexpr std::size_t x25519_size = 32;

/// One thread's context for agreements with one key. It reuses the object for the UE's key too, since importing a new
/// one would cost a quarter as much as the agreement.
class X25519Agreement {
 public:
  explicit X25519Agreement(EVP_PKEY& key) : context_(required(EVP_PKEY_CTX_new_from_pkey(nullptr, &key, nullptr))) {
    const std::array<std::uint8_t, x25519_size> base_point = {9};
    peer_.reset(required(EVP_PKEY_new_raw_public_key(EVP_PKEY_X25519, nullptr, base_point.data(), base_point.size())));
    require_openssl(EVP_PKEY_derive_init(context_.get()) == 1);
  }

  KemStatus agree(ByteView peer, MutableBytes secret) {
    require_openssl(EVP_PKEY_set1_encoded_public_key(peer_.get(), peer.data(), peer.size()) == 1 &&
                    EVP_PKEY_derive_set_peer_ex(context_.get(), peer_.get(), 0) == 1);
    std::size_t size = secret.size();
    if (EVP_PKEY_derive(context_.get(), secret.data(), &size) == 1) return KemStatus::ok;
    ERR_clear_error();
    return KemStatus::zero_secret;  // OpenSSL refuses nothing else
  }

 private:
  PkeyContext context_;
  Pkey peer_;
};

class OpensslX25519Key final : public PrivateKey {
 public:
  explicit OpensslX25519Key(Pkey key) : PrivateKey(encoded_public_key(*key)), key_(std::move(key)) {}

  void decapsulate(DecapsulationBatch batch) const override {
    for (Decapsulation* item : batch) {
      const auto& key = static_cast<const OpensslX25519Key&>(*item->key);
      item->status = key.agreements_.with(
          *key.key_, [&](X25519Agreement& agreement) { return agreement.agree(item->encapsulation, item->secret); });
    }
  }

 private:
  Pkey key_;
  mutable ContextPool<X25519Agreement> agreements_;
};

class X25519Kem final : public Kem {
 public:
  std::span<const KeyAlgorithm> parts() const override {
    static constexpr std::array algorithms = {KeyAlgorithm::x25519};
    return algorithms;
  }

  std::size_t encapsulation_size(ByteView /*output*/) const override { return x25519_size; }

  Bytes import_public_key(ByteView encoded) const override {
    if (encoded.size() != x25519_size) throw SetupError("an X25519 public key has 32 octets, not ", encoded.size());
    return {encoded.begin(), encoded.end()};
  }

  std::unique_ptr<PrivateKey> import_private_key(ByteView raw, Backend backend) const override {
    if (raw.size() != x25519_size) throw SetupError("an X25519 private key has 32 octets, not ", raw.size());
    if (is_all_zeros(raw)) throw SetupError("the private key is all zeros, which is out of range");
    require_usable(KeyAlgorithm::x25519);
    // OpenSSL 3.0 imports a key into ordinary memory, but makes a copy in its locked heap.
    const Pkey imported(required(EVP_PKEY_new_raw_private_key(EVP_PKEY_X25519, nullptr, raw.data(), raw.size())));
    std::unique_ptr<PrivateKey> key = std::make_unique<OpensslX25519Key>(Pkey(required(EVP_PKEY_dup(imported.get()))));
    if (fips_mode() || backend == Backend::openssl) return key;
    key = lib25519_key(raw, std::move(key));
    return backend == Backend::crypto_mb ? multi_buffer_x25519_key(raw, std::move(key)) : std::move(key);
  }

  Encapsulated encapsulate(ByteView public_key) const override { return agree_ephemerally(public_key); }
};

}  // namespace

const Kem& x25519_kem() {
  static const X25519Kem kem;
  return kem;
}

}  // namespace sidf
