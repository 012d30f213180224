#pragma once

#include <array>
#include <cstdint>

#include "base/bytes.hpp"

// The polynomials of ML-KEM, with the names of FIPS 203: q is the modulus 3329, and the NTT is the number-theoretic
// transform, in whose domain multiplying is cheap. No branch, index or division depends on a coefficient, except in
// sample_uniform, whose input is public.
namespace sidf::mlkem {

constexpr std::size_t rank = 3;

/// A polynomial's 256 coefficients are stored as 16 rows of 16, so that the compiler can treat a row as one vector. The
/// NTT's last layers pair coefficients that would lie in one row. It therefore transposes the rows before those layers,
/// and a polynomial in the NTT domain stays transposed.
using Row = std::array<std::int16_t, 16>;
using Polynomial = std::array<Row, 16>;
using PolynomialVector = std::array<Polynomial, rank>;

constexpr std::size_t encoded_size(std::size_t bits) { return 32 * bits; }

/// Transforms `f` in place. Its coefficients must be below q in magnitude.
void ntt(Polynomial& f);

/// The inverse NTT of the inner product of two vectors in the NTT domain.
void inner_product(const PolynomialVector& a, const PolynomialVector& b, Polynomial& out);

/// The inner product, left in the NTT domain.
void inner_product_ntt(const PolynomialVector& a, const PolynomialVector& b, Polynomial& out);

void add_to(Polynomial& sum, const Polynomial& f);
void subtract_from(Polynomial& difference, const Polynomial& f);

/// SampleNTT (algorithm 7) of rho, j and i.
void sample_uniform(ByteView rho, std::uint8_t j, std::uint8_t i, Polynomial& out);

/// SamplePolyCBD (algorithm 8) with eta = 2, of PRF(seed, nonce).
void sample_noise(ByteView seed, std::uint8_t nonce, Polynomial& out);

/// ByteEncode and ByteDecode with d = 12, of the NTT domain.
void encode_ntt(const Polynomial& f, MutableBytes out);
void decode_ntt(ByteView in, Polynomial& out);

/// ByteEncode of Compress, and Decompress of ByteDecode, for d = 1, 4 or 10.
template <unsigned Bits>
void compress(const Polynomial& f, MutableBytes out);
template <unsigned Bits>
void decompress(ByteView in, Polynomial& out);

}  // namespace sidf::mlkem
