#include "suci/crypto/p256/field.hpp"

#include <algorithm>

namespace sidf::p256 {
namespace {

__extension__ using Wide = unsigned __int128;
using Columns = std::array<Wide, 2 * limb_count - 1>;

// Montgomery reduction: each round adds the multiple of p that turns the lowest column into zero, and drops that
// column. Since p is -1 modulo 2^52, the factor is the column's own low 52 bits. The shifts stand for the product with
// p = 2^256 - 2^224 + 2^192 + 2^96 - 1, of which only the top limb needs a multiplication.
[[gnu::always_inline]] inline Element reduce(Columns& columns) {
#pragma GCC unroll 5
  for (std::size_t i = 0; i < limb_count; ++i) {
    const std::uint64_t factor = static_cast<std::uint64_t>(columns[i]) & limb_mask;
    columns[i + 1] += static_cast<std::uint64_t>(columns[i] >> limb_bits) + (Wide{factor} << 44);
    columns[i + 3] += Wide{factor} << 36;
    columns[i + 4] += Wide{factor} * prime[4];
  }
  Element result{};
  std::uint64_t carry = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i + 1 < limb_count; ++i) {
    const Wide column = columns[limb_count + i] + carry;
    result[i] = static_cast<std::uint64_t>(column) & limb_mask;
    carry = static_cast<std::uint64_t>(column >> limb_bits);
  }
  result.back() = carry;
  return result;
}

}  // namespace

Element multiply(const Element& a, const Element& b) {
  Columns columns{};
#pragma GCC unroll 5
  for (std::size_t i = 0; i < limb_count; ++i) {
#pragma GCC unroll 5
    for (std::size_t j = 0; j < limb_count; ++j) columns[i + j] += Wide{a[i]} * b[j];
  }
  return reduce(columns);
}

Element square(Element a, unsigned times) {
  while (times-- > 0) {
    Columns columns{};
#pragma GCC unroll 5
    for (std::size_t i = 0; i < limb_count; ++i) {
      columns[2 * i] += Wide{a[i]} * a[i];
      const std::uint64_t doubled = 2 * a[i];
#pragma GCC unroll 4
      for (std::size_t j = i + 1; j < limb_count; ++j) columns[i + j] += Wide{doubled} * a[j];
    }
    a = reduce(columns);
  }
  return a;
}

void root_candidates(std::span<Element> elements) {
#ifdef __x86_64__
  // Four roots in one vector cost a little less than two single ones, so a vector pays from two elements on.
  while (elements.size() >= 2 && __builtin_cpu_supports("avx2")) {
    const std::size_t count = std::min<std::size_t>(elements.size(), 4);
    root_candidates_avx2(elements.first(count));
    elements = elements.subspan(count);
  }
#endif
  for (Element& element : elements) element = root_candidate(element);
}

}  // namespace sidf::p256
