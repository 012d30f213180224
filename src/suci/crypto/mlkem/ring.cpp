#include "suci/crypto/mlkem/ring.hpp"

#include "base/secret.hpp"
#include "suci/crypto/hash.hpp"

namespace sidf::mlkem {
namespace {

using std::int16_t;

constexpr int q = 3329;
constexpr int q_inverse = -3327;  // modulo 2^16
constexpr int montgomery_one = (1 << 16) % q;
constexpr int16_t montgomery_one_squared = montgomery_one * montgomery_one % q;
constexpr int inverse_of_128 = 3303;

constexpr int16_t narrow(int value) { return static_cast<int16_t>(value); }
constexpr int16_t high_product(int16_t a, int16_t b) { return narrow(a * b >> 16); }

/// Montgomery multiplication, a * b / 2^16 modulo q. The result is below q in magnitude if one of the factors is.
constexpr int16_t times(int16_t a, int16_t b) {
  return narrow(high_product(a, b) - high_product(narrow(narrow(a * b) * q_inverse), q));
}

/// Barrett reduction, to about q / 2 in magnitude.
constexpr int16_t reduced(int16_t a) {
  constexpr int16_t reciprocal = ((1 << 26) + q / 2) / q;
  return narrow(a - narrow(narrow(high_product(a, reciprocal) + 512) >> 10) * q);
}

constexpr std::uint16_t canonical(int16_t a) {
  const int16_t centred = reduced(a);
  return static_cast<std::uint16_t>(centred + (centred >> 15 & q));
}

/// 17^exponent, in Montgomery form.
consteval int16_t root_power(std::size_t exponent) {
  int power = montgomery_one;
  while (exponent-- > 0) power = power * 17 % q;
  return narrow(power);
}

consteval std::size_t reverse_7_bits(std::size_t value) {
  std::size_t reversed = 0;
  for (unsigned bit = 0; bit < 7; ++bit) reversed |= (value >> bit & 1) << (6 - bit);
  return reversed;
}

/// One layer of the NTT: rows `distance` apart are paired, and each block of rows has a row of factors.
struct Layer {
  std::size_t distance;
  std::array<Row, 8> factors;
  std::array<Row, 8> inverse_factors;
};

constexpr std::size_t layers_before_transposing = 4;

consteval std::array<Layer, 7> make_layers() {
  std::array<int16_t, 128> zetas{};
  for (std::size_t i = 0; i < zetas.size(); ++i) zetas[i] = root_power(reverse_7_bits(i));
  std::array<Layer, 7> layers{};
  for (std::size_t level = 0; level < layers.size(); ++level) {
    const std::size_t blocks = std::size_t{1} << level;
    const bool transposed = level >= layers_before_transposing;
    Layer& layer = layers[level];
    layer.distance = (transposed ? 128 : 8) / blocks;
    const std::size_t row_blocks = 8 / layer.distance;
    for (std::size_t row_block = 0; row_block < row_blocks; ++row_block) {
      for (std::size_t column = 0; column < 16; ++column) {
        const std::size_t block = transposed ? column * row_blocks + row_block : row_block;
        layer.factors[row_block][column] = zetas[blocks + block];
        layer.inverse_factors[row_block][column] = zetas[2 * blocks - 1 - block];
      }
    }
  }
  return layers;
}

/// The gamma of BaseCaseMultiply for each pair of rows.
consteval std::array<Row, 8> make_gammas() {
  std::array<Row, 8> gammas{};
  for (std::size_t i = 0; i < 128; ++i) gammas[i % 8][i / 8] = root_power(2 * reverse_7_bits(i) + 1);
  return gammas;
}

constexpr std::array<Layer, 7> layers = make_layers();
constexpr std::array<Row, 8> gammas = make_gammas();

void transpose(Polynomial& f) {
  for (std::size_t r = 1; r < 16; ++r) {
    for (std::size_t c = 0; c < r; ++c) std::swap(f[r][c], f[c][r]);
  }
}

void butterfly(Row& __restrict low, Row& __restrict high, const Row& __restrict factors) {
#pragma GCC unroll 1
  for (std::size_t c = 0; c < 16; ++c) {
    const int16_t product = times(high[c], factors[c]);
    high[c] = narrow(low[c] - product);
    low[c] = narrow(low[c] + product);
  }
}

void inverse_butterfly(Row& __restrict low, Row& __restrict high, const Row& __restrict factors) {
#pragma GCC unroll 1
  for (std::size_t c = 0; c < 16; ++c) {
    const int16_t difference = narrow(high[c] - low[c]);
    low[c] = reduced(narrow(low[c] + high[c]));
    high[c] = times(difference, factors[c]);
  }
}

template <auto Butterfly>
void apply_layer(Polynomial& f, std::size_t distance, const std::array<Row, 8>& factors) {
  for (std::size_t start = 0, block = 0; start < 16; start += 2 * distance, ++block) {
    for (std::size_t r = start; r < start + distance; ++r) Butterfly(f[r], f[r + distance], factors[block]);
  }
}

template <typename Change>
void change_each(Polynomial& f, const Change& change) {
  for (Row& row : f) {
#pragma GCC unroll 1
    for (int16_t& coefficient : row) coefficient = change(coefficient);
  }
}

/// The inner product times `scale` / 2^32.
void scaled_product(const PolynomialVector& __restrict a, const PolynomialVector& __restrict b, int16_t scale,
                    Polynomial& __restrict out) {
  out = {};
  for (std::size_t i = 0; i < rank; ++i) {
    for (std::size_t even = 0; even < 16; even += 2) {
      const std::size_t odd = even + 1;
#pragma GCC unroll 1
      for (std::size_t c = 0; c < 16; ++c) {
        const int16_t a0 = a[i][even][c];
        const int16_t a1 = a[i][odd][c];
        const int16_t b0 = b[i][even][c];
        const int16_t b1 = b[i][odd][c];
        out[even][c] = narrow(out[even][c] + times(a0, b0) + times(times(a1, b1), gammas[even >> 1][c]));
        out[odd][c] = narrow(out[odd][c] + times(a0, b1) + times(a1, b0));
      }
    }
  }
  change_each(out, [scale](int16_t x) { return times(x, scale); });
}

/// Eight coefficients of `Bits` bits fill `Bits` octets.
__extension__ using BitGroup = unsigned __int128;

template <unsigned Bits>
void pack(const Polynomial& f, MutableBytes out) {
  for (std::size_t group = 0; group < 32; ++group) {
    BitGroup bits = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 8; ++i)
      bits |= BitGroup{static_cast<std::uint16_t>(f[group >> 1][(group & 1) * 8 + i])} << i * Bits;
#pragma GCC unroll 12
    for (std::size_t i = 0; i < Bits; ++i) out[group * Bits + i] = static_cast<std::uint8_t>(bits >> 8 * i);
  }
}

template <unsigned Bits>
void unpack(ByteView in, Polynomial& f) {
  for (std::size_t group = 0; group < 32; ++group) {
    BitGroup bits = 0;
#pragma GCC unroll 12
    for (std::size_t i = 0; i < Bits; ++i) bits |= BitGroup{in[group * Bits + i]} << 8 * i;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 8; ++i)
      f[group >> 1][(group & 1) * 8 + i] = static_cast<int16_t>(bits >> i * Bits & ((1U << Bits) - 1));
  }
}

}  // namespace

void ntt(Polynomial& f) {
  // The layers need no reduction between them: each of the seven adds less than q to a coefficient, and 8q fits in an
  // int16_t.
  for (std::size_t level = 0; level < layers.size(); ++level) {
    if (level == layers_before_transposing) transpose(f);
    apply_layer<butterfly>(f, layers[level].distance, layers[level].factors);
  }
  change_each(f, [](int16_t x) { return reduced(x); });
}

void inner_product(const PolynomialVector& a, const PolynomialVector& b, Polynomial& out) {
  scaled_product(a, b, montgomery_one_squared * inverse_of_128 % q, out);
  for (std::size_t level = layers.size(); level-- > 0;) {
    apply_layer<inverse_butterfly>(out, layers[level].distance, layers[level].inverse_factors);
    if (level == layers_before_transposing) transpose(out);
  }
}

void inner_product_ntt(const PolynomialVector& a, const PolynomialVector& b, Polynomial& out) {
  scaled_product(a, b, montgomery_one_squared, out);
}

void add_to(Polynomial& sum, const Polynomial& f) {
  for (std::size_t r = 0; r < 16; ++r) {
    for (std::size_t c = 0; c < 16; ++c) sum[r][c] = narrow(sum[r][c] + f[r][c]);
  }
}

void subtract_from(Polynomial& difference, const Polynomial& f) {
  for (std::size_t r = 0; r < 16; ++r) {
    for (std::size_t c = 0; c < 16; ++c) difference[r][c] = narrow(difference[r][c] - f[r][c]);
  }
}

void sample_uniform(ByteView rho, std::uint8_t j, std::uint8_t i, Polynomial& out) {
  const std::array position = {j, i};
  // OpenSSL 3.0 cannot extend a SHAKE's output. If the output runs out, it is computed again with a greater length.
  for (std::size_t length = 480;; length *= 2) {
    Bytes stream(length);
    digest(Hash::shake128, {rho, position}, stream);
    std::size_t count = 0;
    for (std::size_t at = 0; at < length; at += 3) {
      for (const int candidate :
           {stream[at] | (stream[at + 1] & 0xf) << 8, stream[at + 1] >> 4 | stream[at + 2] << 4}) {
        if (candidate >= q) continue;
        out[count % 16][count / 16] = narrow(candidate);
        if (++count == 256) return;
      }
    }
  }
}

void sample_noise(ByteView seed, std::uint8_t nonce, Polynomial& out) {
  SecretArray<128> stream;
  digest(Hash::shake256, {seed, {&nonce, 1}}, stream);
  for (std::size_t r = 0; r < 16; ++r) {
    for (std::size_t i = 0; i < 8; ++i) {
      const int octet = stream[8 * r + i];
      const int pair_sums = (octet & 0x55) + (octet >> 1 & 0x55);
      out[r][2 * i] = narrow((pair_sums & 3) - (pair_sums >> 2 & 3));
      out[r][2 * i + 1] = narrow((pair_sums >> 4 & 3) - (pair_sums >> 6));
    }
  }
}

void encode_ntt(const Polynomial& f, MutableBytes out) {
  Wiped<Polynomial> plain;
  add_to(plain, f);
  transpose(plain);
  change_each(plain, [](int16_t x) { return narrow(canonical(x)); });
  pack<12>(plain, out);
}

void decode_ntt(ByteView in, Polynomial& out) {
  unpack<12>(in, out);
  transpose(out);
  change_each(out, [](int16_t x) { return reduced(x); });
}

template <unsigned Bits>
void compress(const Polynomial& f, MutableBytes out) {
  Wiped<Polynomial> rounded;
  add_to(rounded, f);
  change_each(rounded, [](int16_t x) {
    // Multiplying by this and dropping 35 bits divides any number below 2^23 by q exactly.
    constexpr std::uint64_t reciprocal = (std::uint64_t{1} << 35) / q + 1;
    const std::uint32_t scaled = (std::uint32_t{canonical(x)} << Bits) + q / 2;
    return static_cast<int16_t>(scaled * reciprocal >> 35 & ((1U << Bits) - 1));
  });
  pack<Bits>(rounded, out);
}

template <unsigned Bits>
void decompress(ByteView in, Polynomial& out) {
  unpack<Bits>(in, out);
  change_each(out, [](int16_t y) { return narrow((y * q + (1 << (Bits - 1))) >> Bits); });
}

template void compress<1>(const Polynomial&, MutableBytes);
template void compress<4>(const Polynomial&, MutableBytes);
template void compress<10>(const Polynomial&, MutableBytes);
template void decompress<1>(ByteView, Polynomial&);
template void decompress<4>(ByteView, Polynomial&);
template void decompress<10>(ByteView, Polynomial&);

}  // namespace sidf::mlkem
