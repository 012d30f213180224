#include "suci/crypto/mlkem/mlkem768.hpp"

#include <openssl/crypto.h>

#include <algorithm>

#include "suci/crypto/hash.hpp"

namespace sidf::mlkem {
namespace {

constexpr unsigned u_bits = 10;
constexpr unsigned v_bits = 4;

/// The encoding of a vector's polynomial number `index`.
template <typename Span>
Span part(Span bytes, std::size_t index, std::size_t bits) {
  return bytes.subspan(index * encoded_size(bits), encoded_size(bits));
}

void sample_noise_ntt(ByteView seed, std::uint8_t& nonce, PolynomialVector& out) {
  for (Polynomial& f : out) {
    sample_noise(seed, nonce++, f);
    ntt(f);
  }
}

/// All ones if the two differ, else zero.
std::uint8_t difference_mask(ByteView left, ByteView right) {
  const auto difference = static_cast<std::uint32_t>(CRYPTO_memcmp(left.data(), right.data(), left.size()));
  std::uint32_t mask = 0U - ((difference | (0U - difference)) >> 31);
  // This hides from the compiler that the mask has only two values, so that it cannot turn its use into a branch.
  __asm__("" : "+r"(mask));
  return static_cast<std::uint8_t>(mask);
}

}  // namespace

SecretBytes expand_seed(ByteView seed) {
  SecretArray<64> seeds;
  const std::uint8_t domain = rank;
  digest(Hash::sha3_512, {seed.first(32), {&domain, 1}}, seeds);
  const ByteView rho = ByteView(seeds).first(32);
  const ByteView sigma = ByteView(seeds).last(32);

  Wiped<PolynomialVector> s;
  Wiped<PolynomialVector> e;
  std::uint8_t nonce = 0;
  sample_noise_ntt(sigma, nonce, s);
  sample_noise_ntt(sigma, nonce, e);

  SecretBytes key(decapsulation_key_size);
  const MutableBytes out = key;
  const MutableBytes public_key = out.subspan(vector_size, encapsulation_key_size);
  for (std::uint8_t i = 0; i < domain; ++i) {
    PolynomialVector matrix_row{};
    for (std::uint8_t j = 0; j < domain; ++j) sample_uniform(rho, j, i, matrix_row[j]);
    Wiped<Polynomial> t;
    inner_product_ntt(matrix_row, s, t);
    add_to(t, e[i]);
    encode_ntt(t, part(public_key, i, 12));
    encode_ntt(s[i], part(out, i, 12));
  }
  std::copy(rho.begin(), rho.end(), public_key.last(32).begin());
  digest(Hash::sha3_256, {public_key}, out.last(64).first(32));
  std::copy(seed.begin() + 32, seed.end(), out.last(32).begin());
  return key;
}

bool is_encapsulation_key(ByteView encoded) {
  if (encoded.size() != encapsulation_key_size) return false;
  std::array<std::uint8_t, vector_size> again{};
  for (std::size_t i = 0; i < rank; ++i) {
    Polynomial t{};
    decode_ntt(part(encoded, i, 12), t);
    encode_ntt(t, part(MutableBytes(again), i, 12));
  }
  return std::equal(again.begin(), again.end(), encoded.begin());
}

EncapsulationKey::EncapsulationKey(ByteView encoded) {
  for (std::size_t i = 0; i < rank; ++i) {
    decode_ntt(part(encoded, i, 12), t_[i]);
    for (std::size_t j = 0; j < rank; ++j) {
      sample_uniform(encoded.last(32), static_cast<std::uint8_t>(i), static_cast<std::uint8_t>(j),
                     transposed_matrix_[i][j]);
    }
  }
  digest(Hash::sha3_256, {encoded}, hash_);
}

void EncapsulationKey::encapsulate(ByteView message, MutableBytes ciphertext, MutableBytes secret) const {
  SecretArray<64> secret_and_coins;
  digest(Hash::sha3_512, {message, hash_}, secret_and_coins);
  std::copy_n(secret_and_coins.begin(), secret_size, secret.begin());
  const ByteView coins = ByteView(secret_and_coins).last(32);

  Wiped<PolynomialVector> y;
  Wiped<Polynomial> sum;
  Wiped<Polynomial> term;
  std::uint8_t nonce = 0;
  sample_noise_ntt(coins, nonce, y);
  const auto noisy_product = [&](const PolynomialVector& factors) {
    inner_product(factors, y, sum);
    sample_noise(coins, nonce++, term);
    add_to(sum, term);
  };
  for (std::size_t i = 0; i < rank; ++i) {
    noisy_product(transposed_matrix_[i]);
    compress<u_bits>(sum, part(ciphertext, i, u_bits));
  }
  noisy_product(t_);
  decompress<1>(message, term);
  add_to(sum, term);
  compress<v_bits>(sum, ciphertext.last(encoded_size(v_bits)));
}

DecapsulationKey::DecapsulationKey(ByteView encoded)
    : public_half_(encapsulation_key_in(encoded)), s_(1), rejection_seed_(encoded.end() - 32, encoded.end()) {
  for (std::size_t i = 0; i < rank; ++i) decode_ntt(part(encoded, i, 12), s_[0][i]);
}

void DecapsulationKey::decapsulate(ByteView ciphertext, MutableBytes secret) const {
  PolynomialVector u{};
  for (std::size_t i = 0; i < rank; ++i) {
    decompress<u_bits>(part(ciphertext, i, u_bits), u[i]);
    ntt(u[i]);
  }
  Wiped<Polynomial> w;
  Wiped<Polynomial> product;
  decompress<v_bits>(ciphertext.last(encoded_size(v_bits)), w);
  inner_product(s_[0], u, product);
  subtract_from(w, product);
  SecretArray<32> message;
  compress<1>(w, message);

  SecretArray<ciphertext_size> expected;
  SecretArray<secret_size> accepted;
  SecretArray<secret_size> rejected;
  public_half_.encapsulate(message, expected, accepted);
  digest(Hash::shake256, {rejection_seed_, ciphertext}, rejected);
  const std::uint8_t reject = difference_mask(expected, ciphertext);
  for (std::size_t i = 0; i < secret_size; ++i) {
    secret[i] = static_cast<std::uint8_t>(accepted[i] ^ (reject & (accepted[i] ^ rejected[i])));
  }
}

}  // namespace sidf::mlkem
