// ML-KEM-768 and X25519 side by side: keys, encapsulations and secrets are concatenated in that order.
#include <array>

#include "base/errors.hpp"
#include "suci/crypto/kem.hpp"
#include "suci/crypto/mlkem/mlkem768.hpp"

namespace sidf {
namespace {

/// The size of X25519's part of a key, an encapsulation or a secret.
constexpr std::size_t classical_size = 32;

template <typename Span>
Span quantum_part(Span both) {
  return both.first(both.size() - classical_size);
}

template <typename Span>
Span classical_part(Span both) {
  return both.last(classical_size);
}

Bytes joined(ByteView first, ByteView second) {
  Bytes both(first.begin(), first.end());
  append(both, second);
  return both;
}

class HybridKey final : public PrivateKey {
 public:
  HybridKey(std::unique_ptr<PrivateKey> quantum, std::unique_ptr<PrivateKey> classical)
      : PrivateKey(joined(quantum->public_key(), classical->public_key())),
        quantum_(std::move(quantum)),
        classical_(std::move(classical)) {}

  void decapsulate(DecapsulationBatch batch) const override {
    std::array<Decapsulation, max_batch> quantum;
    std::array<Decapsulation, max_batch> classical;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const Decapsulation& item = *batch[i];
      const auto& key = static_cast<const HybridKey&>(*item.key);
      quantum[i] = {key.quantum_.get(), quantum_part(item.encapsulation), quantum_part(item.secret)};
      classical[i] = {key.classical_.get(), classical_part(item.encapsulation), classical_part(item.secret)};
      classical[i].recheck = item.recheck;
    }
    // Only X25519 is ever in doubt, so a recheck keeps ML-KEM's part of the secret. ML-KEM refuses no ciphertext.
    if (!batch.front()->recheck) decapsulate_all(std::span(quantum).first(batch.size()));
    decapsulate_all(std::span(classical).first(batch.size()));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      batch[i]->status = classical[i].status;
      batch[i]->doubtful = classical[i].doubtful;
    }
  }

 private:
  std::unique_ptr<PrivateKey> quantum_;
  std::unique_ptr<PrivateKey> classical_;
};

class HybridKem final : public Kem {
 public:
  std::span<const KeyAlgorithm> parts() const override {
    static constexpr std::array algorithms = {KeyAlgorithm::mlkem768, KeyAlgorithm::x25519};
    return algorithms;
  }

  std::size_t encapsulation_size(ByteView /*output*/) const override { return mlkem::ciphertext_size + classical_size; }

  Bytes import_public_key(ByteView encoded) const override {
    if (encoded.size() != mlkem::encapsulation_key_size + classical_size) {
      throw SetupError("a hybrid public key has 1216 octets, not ", encoded.size());
    }
    return joined(mlkem768_kem().import_public_key(quantum_part(encoded)),
                  x25519_kem().import_public_key(classical_part(encoded)));
  }

  std::unique_ptr<PrivateKey> import_private_key(ByteView raw, Backend backend) const override {
    if (raw.size() != mlkem::seed_size + classical_size)
      throw SetupError("a hybrid private key has 96 octets, not ", raw.size());
    return std::make_unique<HybridKey>(mlkem768_kem().import_private_key(quantum_part(raw), backend),
                                       x25519_kem().import_private_key(classical_part(raw), backend));
  }

  Encapsulated encapsulate(ByteView public_key) const override {
    Encapsulated both = mlkem768_kem().encapsulate(quantum_part(public_key));
    const Encapsulated classical = x25519_kem().encapsulate(classical_part(public_key));
    append(both.encapsulation, classical.encapsulation);
    append(both.secret, classical.secret);
    return both;
  }
};

}  // namespace

const Kem& mlkem768_x25519_kem() {
  static const HybridKem kem;
  return kem;
}

}  // namespace sidf
