#pragma once

#include <array>
#include <cstddef>

#include "base/bytes.hpp"

namespace sidf {

/// Clients built on nghttp2 never index Authorization, so each request repeats the token in Huffman code, and decoding
/// an RSA token costs half as much as a key agreement. This sits in front of a server's nghttp2, remembers the last
/// decoding, and replaces the coded token by the plain one. The frames mean the same before and after, and the
/// header table is not touched; whatever is unusual or split across reads passes as it is.
class TokenDecoder {
 public:
  /// Takes all of a connection's input, in order. Gives `input` itself, or its replacement in `scratch`.
  ByteView process(ByteView input, Bytes& scratch);

 private:
  static constexpr std::size_t frame_header_size = 9;

  bool decode(ByteView coded_field);

  std::size_t octets_to_skip_ = 24;  // the rest of the preface or of a frame
  std::array<std::uint8_t, frame_header_size> frame_header_{};
  std::size_t frame_header_filled_ = 0;
  Bytes coded_field_;
  Bytes plain_field_;
};

}  // namespace sidf
