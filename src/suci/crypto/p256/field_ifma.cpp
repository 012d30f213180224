// The arithmetic of field.cpp on eight elements at once.
#include <immintrin.h>

#include "suci/crypto/p256/field.hpp"

#define SIDF_IFMA __attribute__((target("avx512f,avx512ifma")))

namespace sidf::p256 {
namespace {

// The vector asks for no more than ordinary alignment, because root_candidate is compiled without AVX-512, and GCC does
// not align the temporaries there.
using Vector __attribute__((vector_size(64), aligned(8))) = std::uint64_t;

/// The vector is wrapped in a struct, because as a template argument it would lose its attribute.
struct Limbs {
  Vector lanes;
};
using EightElements = std::array<Limbs, limb_count>;
using EightColumns = std::array<Limbs, 2 * limb_count>;

/// Adds the low and high 52 bits of a * b to two neighbouring columns.
SIDF_IFMA inline void accumulate(EightColumns& columns, std::size_t column, Vector a, Vector b) {
  const auto x = reinterpret_cast<__m512i>(a);
  const auto y = reinterpret_cast<__m512i>(b);
  Vector& low = columns[column].lanes;
  Vector& high = columns[column + 1].lanes;
  low = reinterpret_cast<Vector>(_mm512_madd52lo_epu64(reinterpret_cast<__m512i>(low), x, y));
  high = reinterpret_cast<Vector>(_mm512_madd52hi_epu64(reinterpret_cast<__m512i>(high), x, y));
}

[[gnu::always_inline]] SIDF_IFMA inline void reduce_lanes(EightColumns& columns, EightElements& result) {
  const Vector zero{};
#pragma GCC unroll 5
  for (std::size_t i = 0; i < limb_count; ++i) {
    // The instructions read only the low 52 bits of a factor.
    const Vector factor = columns[i].lanes;
    columns[i + 1].lanes += factor >> limb_bits;
    accumulate(columns, i + 1, factor, zero + (std::uint64_t{1} << 44));
    accumulate(columns, i + 3, factor, zero + prime[3]);
    accumulate(columns, i + 4, factor, zero + prime[4]);
  }
  Vector carry = zero;
#pragma GCC unroll 5
  for (std::size_t i = 0; i < limb_count; ++i) {
    const Vector column = columns[limb_count + i].lanes + carry;
    result[i].lanes = column & limb_mask;
    carry = column >> limb_bits;
  }
}

SIDF_IFMA EightElements multiply(const EightElements& a, const EightElements& b) {
  EightColumns columns{};
#pragma GCC unroll 5
  for (std::size_t i = 0; i < limb_count; ++i) {
#pragma GCC unroll 5
    for (std::size_t j = 0; j < limb_count; ++j) accumulate(columns, i + j, a[i].lanes, b[j].lanes);
  }
  EightElements product{};
  reduce_lanes(columns, product);
  return product;
}

SIDF_IFMA EightElements square(const EightElements& base, unsigned times) {
  EightElements a = base;
  while (times-- > 0) {
    EightColumns columns{};
#pragma GCC unroll 5
    for (std::size_t i = 0; i < limb_count; ++i) {
#pragma GCC unroll 4
      for (std::size_t j = i + 1; j < limb_count; ++j) accumulate(columns, i + j, a[i].lanes, a[j].lanes);
    }
#pragma GCC unroll 10
    for (Limbs& column : columns) column.lanes += column.lanes;
#pragma GCC unroll 5
    for (std::size_t i = 0; i < limb_count; ++i) accumulate(columns, 2 * i, a[i].lanes, a[i].lanes);
    reduce_lanes(columns, a);
  }
  return a;
}

}  // namespace

SIDF_IFMA void root_candidates_ifma(std::span<Element> elements) {
  EightElements packed{};
  for (std::size_t lane = 0; lane < elements.size(); ++lane) {
    for (std::size_t i = 0; i < limb_count; ++i) packed[i].lanes[lane] = elements[lane][i];
  }
  packed = root_candidate(packed);
  for (std::size_t lane = 0; lane < elements.size(); ++lane) {
    for (std::size_t i = 0; i < limb_count; ++i) elements[lane][i] = packed[i].lanes[lane];
  }
}

}  // namespace sidf::p256
