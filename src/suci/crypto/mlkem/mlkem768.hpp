#pragma once

#include "base/bytes.hpp"
#include "base/secret.hpp"
#include "suci/crypto/mlkem/ring.hpp"

// ML-KEM-768 of FIPS 203, for systems whose OpenSSL has none. Callers check the sizes.
namespace sidf::mlkem {

constexpr std::size_t seed_size = 64;
constexpr std::size_t secret_size = 32;
constexpr std::size_t vector_size = rank * encoded_size(12);
constexpr std::size_t encapsulation_key_size = vector_size + 32;
constexpr std::size_t decapsulation_key_size = vector_size + encapsulation_key_size + 64;
constexpr std::size_t ciphertext_size = rank * encoded_size(10) + encoded_size(4);

/// ML-KEM.KeyGen_internal: the decapsulation key of the seed d, z.
SecretBytes expand_seed(ByteView seed);

inline ByteView encapsulation_key_in(ByteView decapsulation_key) {
  return decapsulation_key.subspan(vector_size, encapsulation_key_size);
}

/// The length and modulus checks of section 7.2.
bool is_encapsulation_key(ByteView encoded);

/// The public key. It is decoded and its matrix is expanded only once, since each decapsulation needs both too.
class EncapsulationKey {
 public:
  explicit EncapsulationKey(ByteView encoded);

  /// ML-KEM.Encaps_internal, with 32 random octets as `message`.
  void encapsulate(ByteView message, MutableBytes ciphertext, MutableBytes secret) const;

 private:
  PolynomialVector t_{};
  std::array<PolynomialVector, rank> transposed_matrix_{};
  std::array<std::uint8_t, 32> hash_{};
};

class DecapsulationKey {
 public:
  explicit DecapsulationKey(ByteView encoded);

  /// A ciphertext that was not made for this key gives an unrelated secret, in the same time.
  void decapsulate(ByteView ciphertext, MutableBytes secret) const;

 private:
  EncapsulationKey public_half_;
  SecretVector<PolynomialVector> s_;  // a vector of one, so that it lies in locked memory
  SecretBytes rejection_seed_;
};

}  // namespace sidf::mlkem
