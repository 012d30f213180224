#pragma once

#include <array>
#include <cstdint>
#include <span>

// Arithmetic modulo P-256's prime p. It is here to decompress the UE's point, which means finding y from x with a
// square root, faster than OpenSSL does. It is not constant time, so it must never see a secret.
namespace sidf::p256 {

constexpr unsigned limb_bits = 52;
constexpr std::size_t limb_count = 5;
constexpr std::uint64_t limb_mask = (std::uint64_t{1} << limb_bits) - 1;

/// A number in five parts (limbs) of 52 bits, least significant first. The IFMA instructions work on 52 bits, and in
/// ordinary code the spare bits let carries wait.
using Element = std::array<std::uint64_t, limb_count>;

constexpr Element prime = {limb_mask, 0xfffffffffff, 0, 0x1000000000, 0xffffffff0000};

/// Montgomery multiplication, a * b / 2^260. Inputs below 4p give a result below 2p.
Element multiply(const Element& a, const Element& b);

/// `a` squared `times` times, in Montgomery form.
Element square(Element a, unsigned times);

/// Raises to (p + 1) / 4 = 2^254 - 2^222 + 2^190 + 2^94, which gives a square root if there is one.
template <typename Value>
Value root_candidate(const Value& a) {
  Value ones = a;  // a^(2^bits - 1)
  for (unsigned bits = 1; bits < 32; bits *= 2) ones = multiply(square(ones, bits), ones);
  return square(multiply(square(multiply(square(ones, 32), a), 96), a), 94);
}

/// root_candidate of each element, in place; four at once where the CPU has AVX2.
void root_candidates(std::span<Element> elements);

/// root_candidate of up to four elements at once, in place. The CPU must have AVX2.
void root_candidates_avx2(std::span<Element> elements);

/// root_candidate of up to eight elements at once, in place. The CPU must have AVX-512 IFMA.
void root_candidates_ifma(std::span<Element> elements);

}  // namespace sidf::p256
