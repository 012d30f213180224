#pragma once

#include <array>
#include <optional>
#include <span>

#include "base/bytes.hpp"
#include "suci/crypto/p256/field.hpp"

namespace sidf {

constexpr std::size_t p256_compressed_size = 33;
constexpr std::size_t p256_uncompressed_size = 65;
constexpr std::uint8_t p256_uncompressed_prefix = 0x04;

using UncompressedP256Point = std::array<std::uint8_t, p256_uncompressed_size>;

inline constexpr UncompressedP256Point p256_base_point = {
    0x04, 0x6b, 0x17, 0xd1, 0xf2, 0xe1, 0x2c, 0x42, 0x47, 0xf8, 0xbc, 0xe6, 0xe5, 0x63, 0xa4, 0x40, 0xf2,
    0x77, 0x03, 0x7d, 0x81, 0x2d, 0xeb, 0x33, 0xa0, 0xf4, 0xa1, 0x39, 0x45, 0xd8, 0x98, 0xc2, 0x96, 0x4f,
    0xe3, 0x42, 0xe2, 0xfe, 0x1a, 0x7f, 0x9b, 0x8e, 0xe7, 0xeb, 0x4a, 0x7c, 0x0f, 0x9e, 0x16, 0x2b, 0xce,
    0x33, 0x57, 0x6b, 0x31, 0x5e, 0xce, 0xcb, 0xb6, 0x40, 0x68, 0x37, 0xbf, 0x51, 0xf5};

/// A point that satisfies the curve equation, in 64-bit words, least significant first.
struct P256Point {
  std::array<std::uint64_t, 4> x;
  std::array<std::uint64_t, 4> y;
};

/// Reads a SEC1 point, compressed or not. Empty unless it is on the curve.
std::optional<P256Point> decode_p256_point(ByteView encoded);

using RootCandidates = void (*)(std::span<p256::Element>);

/// Like decode_p256_point, for up to vector_lanes points. `roots` takes all their square roots in one call. This always
/// uses our own arithmetic, so FIPS mode must not call it.
void decode_p256_points(std::span<const ByteView> encoded, RootCandidates roots,
                        std::span<std::optional<P256Point>> points);

UncompressedP256Point encode_uncompressed(const P256Point& point);

}  // namespace sidf
