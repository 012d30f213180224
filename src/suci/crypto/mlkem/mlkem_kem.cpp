#include "suci/crypto/mlkem/mlkem_kem.hpp"

#include <openssl/core_names.h>
#include <openssl/err.h>

#include <array>

#include "base/errors.hpp"
#include "suci/crypto/context_pool.hpp"
#include "suci/crypto/mlkem/mlkem768.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf {
namespace {

constexpr const char* mlkem_name = "ML-KEM-768";

class MlKem : public Kem {
 public:
  std::span<const KeyAlgorithm> parts() const final {
    static constexpr std::array algorithms = {KeyAlgorithm::mlkem768};
    return algorithms;
  }

  std::size_t encapsulation_size(ByteView /*output*/) const final { return mlkem::ciphertext_size; }

  Bytes import_public_key(ByteView encoded) const final {
    if (!mlkem::is_encapsulation_key(encoded)) throw SetupError("the public key is no ML-KEM-768 key of 1184 octets");
    return {encoded.begin(), encoded.end()};
  }

  std::unique_ptr<PrivateKey> import_private_key(ByteView raw, Backend /*backend*/) const final {
    if (raw.size() != mlkem::seed_size) throw SetupError("an ML-KEM-768 seed has 64 octets, not ", raw.size());
    require_usable(KeyAlgorithm::mlkem768);
    return key_from_seed(raw);
  }

  Encapsulated encapsulate(ByteView public_key) const final {
    require_usable(KeyAlgorithm::mlkem768);
    Encapsulated result{Bytes(mlkem::ciphertext_size), SecretBytes(mlkem::secret_size)};
    encapsulate_into(public_key, result.encapsulation, result.secret);
    return result;
  }

 private:
  virtual std::unique_ptr<PrivateKey> key_from_seed(ByteView seed) const = 0;
  virtual void encapsulate_into(ByteView public_key, MutableBytes ciphertext, MutableBytes secret) const = 0;
};

class BuiltinMlKemKey final : public PrivateKey {
 public:
  explicit BuiltinMlKemKey(ByteView expanded)
      : PrivateKey({mlkem::encapsulation_key_in(expanded).begin(), mlkem::encapsulation_key_in(expanded).end()}),
        key_(expanded) {}

  void decapsulate(DecapsulationBatch batch) const override {
    for (Decapsulation* item : batch) {
      static_cast<const BuiltinMlKemKey*>(item->key)->key_.decapsulate(item->encapsulation, item->secret);
      item->status = KemStatus::ok;
    }
  }

 private:
  mlkem::DecapsulationKey key_;
};

class BuiltinMlKem final : public MlKem {
  std::unique_ptr<PrivateKey> key_from_seed(ByteView seed) const override {
    return std::make_unique<BuiltinMlKemKey>(mlkem::expand_seed(seed));
  }

  void encapsulate_into(ByteView public_key, MutableBytes ciphertext, MutableBytes secret) const override {
    mlkem::EncapsulationKey(public_key).encapsulate(random_secret(32), ciphertext, secret);
  }
};

class MlKemDecapsulation {
 public:
  explicit MlKemDecapsulation(EVP_PKEY& key) : context_(required(EVP_PKEY_CTX_new_from_pkey(nullptr, &key, nullptr))) {
    require_openssl(EVP_PKEY_decapsulate_init(context_.get(), nullptr) == 1);
  }

  KemStatus run(ByteView ciphertext, MutableBytes secret) {
    std::size_t size = secret.size();
    require_openssl(EVP_PKEY_decapsulate(context_.get(), secret.data(), &size, ciphertext.data(), ciphertext.size()) ==
                    1);
    return KemStatus::ok;
  }

 private:
  PkeyContext context_;
};

class OpensslMlKemKey final : public PrivateKey {
 public:
  explicit OpensslMlKemKey(Pkey key) : PrivateKey(encoded_public_key(*key)), key_(std::move(key)) {}

  void decapsulate(DecapsulationBatch batch) const override {
    for (Decapsulation* item : batch) {
      const auto& key = static_cast<const OpensslMlKemKey&>(*item->key);
      item->status = key.contexts_.with(
          *key.key_, [&](MlKemDecapsulation& context) { return context.run(item->encapsulation, item->secret); });
    }
  }

 private:
  Pkey key_;
  mutable ContextPool<MlKemDecapsulation> contexts_;
};

class OpensslMlKem final : public MlKem {
  static Pkey key_from(const char* parameter, ByteView octets, int selection) {
    std::array parameters = {octets_parameter(parameter, octets), OSSL_PARAM_construct_end()};
    Pkey key = pkey_from_parameters(mlkem_name, selection, parameters.data());
    required(key.get());
    return key;
  }

  std::unique_ptr<PrivateKey> key_from_seed(ByteView seed) const override {
    return std::make_unique<OpensslMlKemKey>(key_from("seed", seed, EVP_PKEY_KEYPAIR));
  }

  void encapsulate_into(ByteView public_key, MutableBytes ciphertext, MutableBytes secret) const override {
    const Pkey key = key_from(OSSL_PKEY_PARAM_PUB_KEY, public_key, EVP_PKEY_PUBLIC_KEY);
    const PkeyContext context(required(EVP_PKEY_CTX_new_from_pkey(nullptr, key.get(), nullptr)));
    std::size_t ciphertext_size = ciphertext.size();
    std::size_t secret_size = secret.size();
    require_openssl(
        EVP_PKEY_encapsulate_init(context.get(), nullptr) == 1 &&
        EVP_PKEY_encapsulate(context.get(), ciphertext.data(), &ciphertext_size, secret.data(), &secret_size) == 1);
  }
};

}  // namespace

bool openssl_has_mlkem() {
  static const bool present = [] {
    const Handle<EVP_KEM, EVP_KEM_free> kem(EVP_KEM_fetch(nullptr, mlkem_name, nullptr));
    ERR_clear_error();
    return kem != nullptr;
  }();
  return present;
}

const Kem& openssl_mlkem768_kem() {
  static const OpensslMlKem kem;
  return kem;
}

const Kem& builtin_mlkem768_kem() {
  static const BuiltinMlKem kem;
  return kem;
}

const Kem& mlkem768_kem() { return openssl_has_mlkem() ? openssl_mlkem768_kem() : builtin_mlkem768_kem(); }

}  // namespace sidf
