#pragma once

#include <array>
#include <optional>
#include <span>

#include "base/bytes.hpp"
#include "crypto/p256/field.hpp"

namespace sidf {

constexpr std::size_t p256_compressed_size = 33;
constexpr std::size_t p256_uncompressed_size = 65;
constexpr std::uint8_t p256_uncompressed_prefix = 0x04;

/// A point that satisfies the curve equation, in 64-bit words, least significant first.
struct P256Point {
  std::array<std::uint64_t, 4> x;
  std::array<std::uint64_t, 4> y;
};

/// Reads a SEC1 point, compressed or not. Empty unless it is on the curve.
std::optional<P256Point> decode_p256_point(ByteView encoded);

using RootCandidates = void (*)(std::span<p256::Element>);

/// The same for up to vector_lanes points, whose square roots `roots` takes in one call.
void decode_p256_points(std::span<const ByteView> encoded, RootCandidates roots,
                        std::span<std::optional<P256Point>> points);

std::array<std::uint8_t, p256_uncompressed_size> encode_uncompressed(const P256Point& point);

}  // namespace sidf
