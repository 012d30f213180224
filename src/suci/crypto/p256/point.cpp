#include "suci/crypto/p256/point.hpp"

#include <algorithm>

#include "suci/crypto/kem.hpp"
#include "suci/crypto/openssl.hpp"
#include "suci/crypto/p256/provider_key.hpp"

namespace sidf {
namespace {

using p256::Element;
using p256::limb_bits;
using p256::limb_mask;
using Words = std::array<std::uint64_t, 4>;

constexpr Element montgomery_factor_squared = {0x300, 0xffffffff00000, 0xffffefffffffb, 0xfdfffffffffff,
                                               0x4ffffff};  // 2^520 mod p
// The curve's a = -3 and b, in Montgomery form.
constexpr Element curve_a = {0xfffffffffffcf, 0x30fffffffffff, 0x0, 0x31000000000, 0xffffffcf0000};
constexpr Element curve_b = {0xdf6229c4bddfd, 0xca8843090d89c, 0x212ed6acf005c, 0x83415a220abf7, 0xc30061dd4874};

/// Reads 32 big-endian octets.
Words read_words(ByteView octets) {
  Words w{};
  for (std::size_t i = 0; i < 32; ++i) w[3 - i / 8] = w[3 - i / 8] << 8 | octets[i];
  return w;
}

/// Empty unless the number is below p.
std::optional<Element> read_coordinate(ByteView octets) {
  const Words w = read_words(octets);
  const Element value = {w[0] & limb_mask, (w[0] >> 52 | w[1] << 12) & limb_mask, (w[1] >> 40 | w[2] << 24) & limb_mask,
                         (w[2] >> 28 | w[3] << 36) & limb_mask, w[3] >> 16};
  if (!std::lexicographical_compare(value.rbegin(), value.rend(), p256::prime.rbegin(), p256::prime.rend()))
    return std::nullopt;
  return value;
}

Words to_words(const Element& e) {
  return {e[0] | e[1] << 52, e[1] >> 12 | e[2] << 40, e[2] >> 24 | e[3] << 28, e[3] >> 36 | e[4] << 16};
}

Element add(const Element& a, const Element& b) {
  Element sum{};
  std::uint64_t carry = 0;
  for (std::size_t i = 0; i < sum.size(); ++i) {
    const std::uint64_t column = a[i] + b[i] + carry;
    sum[i] = column & limb_mask;
    carry = column >> limb_bits;
  }
  return sum;
}

Element negate(const Element& a) {
  Element difference{};
  std::uint64_t borrow = 0;
  for (std::size_t i = 0; i < difference.size(); ++i) {
    const std::uint64_t column = p256::prime[i] - a[i] - borrow;
    difference[i] = column & limb_mask;
    borrow = column >> 63;
  }
  return difference;
}

Element to_montgomery(const Element& a) { return p256::multiply(a, montgomery_factor_squared); }

/// The result is below p, except that zero may come out as p. That does no harm, since no point of the curve has y = 0.
Element from_montgomery(const Element& a) { return p256::multiply(a, {1}); }

/// x^3 + ax + b, in Montgomery form.
Element curve_right_side(const Element& plain_x) {
  const Element x = to_montgomery(plain_x);
  return add(p256::multiply(x, add(p256::square(x, 1), curve_a)), curve_b);
}

bool is_compressed(ByteView encoded) {
  return encoded.size() == p256_compressed_size && (encoded[0] == 2 || encoded[0] == 3);
}

bool is_uncompressed(ByteView encoded) {
  return encoded.size() == p256_uncompressed_size && encoded[0] == p256_uncompressed_prefix;
}

std::optional<P256Point> decode_in_provider(ByteView encoded) {
  if (!is_compressed(encoded) && !is_uncompressed(encoded)) return std::nullopt;
  require_usable(KeyAlgorithm::p256);
  const auto octets = decompress_p256_in_provider(encoded);
  if (!octets) return std::nullopt;
  return P256Point{read_words(ByteView(*octets).subspan(1)),
                   read_words(ByteView(*octets).subspan(p256_compressed_size))};
}

}  // namespace

void decode_p256_points(std::span<const ByteView> encoded, RootCandidates roots,
                        std::span<std::optional<P256Point>> points) {
  std::array<std::optional<Element>, vector_lanes> xs;
  std::array<Element, vector_lanes> right_sides{};
  std::array<Element, vector_lanes> candidates{};
  std::size_t compressed = 0;
  for (std::size_t i = 0; i < encoded.size(); ++i) {
    if (is_compressed(encoded[i]) || is_uncompressed(encoded[i])) xs[i] = read_coordinate(encoded[i].subspan(1));
    if (!xs[i]) continue;
    right_sides[i] = curve_right_side(*xs[i]);
    if (is_compressed(encoded[i])) candidates[compressed++] = right_sides[i];
  }
  if (compressed != 0) roots(std::span(candidates).first(compressed));

  for (std::size_t i = 0, next_candidate = 0; i < encoded.size(); ++i) {
    points[i].reset();
    if (!xs[i]) continue;
    std::optional<Element> y;
    if (is_compressed(encoded[i])) {
      y = from_montgomery(candidates[next_candidate++]);
      if ((((*y)[0] ^ encoded[i][0]) & 1) != 0) y = negate(*y);
    } else {
      y = read_coordinate(encoded[i].subspan(p256_compressed_size));
    }
    // The curve's equation is checked with the final y. That refuses an x that has no point, and would also catch a
    // miscalculated root.
    if (y && from_montgomery(p256::square(to_montgomery(*y), 1)) == from_montgomery(right_sides[i])) {
      points[i] = P256Point{to_words(*xs[i]), to_words(*y)};
    }
  }
}

std::optional<P256Point> decode_p256_point(ByteView encoded) {
  if (fips_mode()) return decode_in_provider(encoded);
  std::optional<P256Point> point;
  decode_p256_points({&encoded, 1}, p256::root_candidates, {&point, 1});
  return point;
}

UncompressedP256Point encode_uncompressed(const P256Point& point) {
  UncompressedP256Point encoded = {p256_uncompressed_prefix};
  for (std::size_t i = 0; i < 32; ++i) {
    encoded[32 - i] = static_cast<std::uint8_t>(point.x[i / 8] >> i % 8 * 8);
    encoded[64 - i] = static_cast<std::uint8_t>(point.y[i / 8] >> i % 8 * 8);
  }
  return encoded;
}

}  // namespace sidf
