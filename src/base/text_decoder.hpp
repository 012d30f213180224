#pragma once

#include <cstdint>

#include "base/bytes.hpp"
#include "base/secret.hpp"

namespace sidf {

/// Turns text as editors and shells save it into UTF-8 with LF line ends, piece by piece. It reads UTF-8,
/// UTF-16 and UTF-32, and drops byte-order marks. The text may hold a key, so it stays in wiped memory.
class TextDecoder {
 public:
  /// In the mode `verbatim`, line ends stay as they are and UTF-8 is copied unchanged, as `scan --annotate` needs.
  enum class Mode : std::uint8_t { tidy, verbatim };

  explicit TextDecoder(Mode mode = Mode::tidy) : mode_(mode) {}

  void decode(ByteView input, SecretBytes& out);
  void finish(SecretBytes& out);

 private:
  void detect_encoding();
  ByteView take_plain_run(ByteView input, SecretBytes& out) const;
  void take_octet(std::uint8_t octet, SecretBytes& out);
  void take_unit(std::uint32_t unit, SecretBytes& out);
  void emit(std::uint8_t octet, SecretBytes& out);

  Mode mode_;
  SecretBytes opening_;  // the first octets, held back until there are enough to tell the encoding
  unsigned unit_size_ = 0;
  bool big_endian_ = false;
  std::uint32_t unit_ = 0;
  unsigned unit_filled_ = 0;
  std::uint32_t high_surrogate_ = 0;
  unsigned mark_matched_ = 0;
  bool after_carriage_return_ = false;
};

SecretBytes decode_text(ByteView input);

}  // namespace sidf
