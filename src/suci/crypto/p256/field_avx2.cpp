// The arithmetic of field.cpp on four elements at once. AVX2 multiplies only numbers of 32 bits, so each limb is cut
// into two halves.
#include "suci/crypto/p256/field.hpp"

#ifdef __x86_64__
#include <immintrin.h>

#define SIDF_AVX2 __attribute__((target("avx2")))

namespace sidf::p256 {
namespace {

constexpr unsigned half_bits = limb_bits / 2;
constexpr std::size_t half_count = 2 * limb_count;
constexpr std::uint64_t half_mask = (std::uint64_t{1} << half_bits) - 1;

constexpr std::uint64_t half_of(const Element& element, std::size_t i) {
  return element[i / 2] >> (i % 2 * half_bits) & half_mask;
}

/// The same half of four elements. The vector is wrapped in a struct, because as a template argument it would lose its
/// attribute. It asks for no more than ordinary alignment, because root_candidate is compiled without AVX2, and GCC
/// does not align the temporaries there.
struct Halves {
  using Vector __attribute__((vector_size(32), aligned(8))) = std::uint64_t;
  Vector lanes;
};
using FourElements = std::array<Halves, half_count>;
using FourColumns = std::array<Halves, 2 * half_count>;

SIDF_AVX2 inline void accumulate(Halves& column, Halves::Vector a, Halves::Vector b) {
  column.lanes +=
      reinterpret_cast<Halves::Vector>(_mm256_mul_epu32(reinterpret_cast<__m256i>(a), reinterpret_cast<__m256i>(b)));
}

// This is `reduce` of field.cpp, in halves. The shifts stand for the terms 2^96 and 2^192 of p, and only its two top
// halves need a multiplication.
[[gnu::always_inline]] SIDF_AVX2 inline void reduce_lanes(FourColumns& columns, FourElements& result) {
  const Halves::Vector zero{};
#pragma GCC unroll 10
  for (std::size_t i = 0; i < half_count; ++i) {
    const Halves::Vector factor = columns[i].lanes & half_mask;
    columns[i + 1].lanes += columns[i].lanes >> half_bits;
    columns[i + 3].lanes += factor << (96 - 3 * half_bits);
    columns[i + 7].lanes += factor << (192 - 7 * half_bits);
    accumulate(columns[i + 8], factor, zero + half_of(prime, 8));
    accumulate(columns[i + 9], factor, zero + half_of(prime, 9));
  }
  Halves::Vector carry = zero;
#pragma GCC unroll 10
  for (std::size_t i = 0; i < half_count; ++i) {
    const Halves::Vector column = columns[half_count + i].lanes + carry;
    result[i].lanes = column & half_mask;
    carry = column >> half_bits;
  }
}

SIDF_AVX2 FourElements multiply(const FourElements& a, const FourElements& b) {
  FourColumns columns{};
#pragma GCC unroll 10
  for (std::size_t i = 0; i < half_count; ++i) {
#pragma GCC unroll 10
    for (std::size_t j = 0; j < half_count; ++j) accumulate(columns[i + j], a[i].lanes, b[j].lanes);
  }
  FourElements product{};
  reduce_lanes(columns, product);
  return product;
}

SIDF_AVX2 FourElements square(const FourElements& base, unsigned times) {
  FourElements a = base;
  while (times-- > 0) {
    FourColumns columns{};
#pragma GCC unroll 10
    for (std::size_t i = 0; i < half_count; ++i) {
      accumulate(columns[2 * i], a[i].lanes, a[i].lanes);
      const Halves::Vector doubled = a[i].lanes + a[i].lanes;
#pragma GCC unroll 9
      for (std::size_t j = i + 1; j < half_count; ++j) accumulate(columns[i + j], doubled, a[j].lanes);
    }
    reduce_lanes(columns, a);
  }
  return a;
}

}  // namespace

SIDF_AVX2 void root_candidates_avx2(std::span<Element> elements) {
  FourElements packed{};
  for (std::size_t lane = 0; lane < elements.size(); ++lane) {
    for (std::size_t i = 0; i < half_count; ++i) packed[i].lanes[lane] = half_of(elements[lane], i);
  }
  packed = root_candidate(packed);
  for (std::size_t lane = 0; lane < elements.size(); ++lane) {
    for (std::size_t i = 0; i < limb_count; ++i)
      elements[lane][i] = packed[2 * i].lanes[lane] | packed[2 * i + 1].lanes[lane] << half_bits;
  }
}

}  // namespace sidf::p256
#endif
