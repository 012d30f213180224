#include "base/text_decoder.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace sidf {
namespace {

constexpr std::array<std::uint8_t, 3> utf8_mark = {0xef, 0xbb, 0xbf};
constexpr std::uint32_t replacement_character = 0xfffd;
constexpr std::uint32_t byte_order_mark = 0xfeff;
constexpr std::size_t opening_size = 4;

}  // namespace

void TextDecoder::decode(ByteView input, SecretBytes& out) {
  for (; unit_size_ == 0 && !input.empty(); input = input.subspan(1)) {
    opening_.push_back(input[0]);
    if (opening_.size() == opening_size) {
      detect_encoding();
      for (const std::uint8_t held : opening_) take_octet(held, out);
    }
  }
  while (!(input = take_plain_run(input, out)).empty()) {
    take_octet(input[0], out);
    input = input.subspan(1);
  }
}

/// Copies at once what needs no more than that, and gives the rest. Logs are nearly all of this kind.
ByteView TextDecoder::take_plain_run(ByteView input, SecretBytes& out) const {
  if (mode_ != Mode::verbatim || unit_filled_ != 0 || high_surrogate_ != 0 || unit_size_ > 2) return input;
  const std::size_t start = out.size();
  if (unit_size_ < 2) {
    out.resize(start + input.size());
    std::copy(input.begin(), input.end(), out.data() + start);
    return {};
  }
  const std::uint8_t* units = input.data();
  const std::size_t low = big_endian_ ? 1 : 0;
  const auto excess = [&](std::size_t i) { return (units[2 * i + low] & 0x80U) | units[2 * i + 1 - low]; };
  std::size_t count = 0;
  while (count < input.size() / 2 && excess(count) == 0) ++count;
  out.resize(start + count);
  std::uint8_t* added = out.data() + start;
  for (std::size_t i = 0; i < count; ++i) added[i] = units[2 * i + low];
  return input.subspan(2 * count);
}

void TextDecoder::finish(SecretBytes& out) {
  if (unit_size_ == 0) {
    detect_encoding();
    for (const std::uint8_t held : opening_) take_octet(held, out);
  }
  if (unit_filled_ != 0 || high_surrogate_ != 0) {
    high_surrogate_ = 0;
    take_unit(replacement_character, out);
  }
  append(out, ByteView(utf8_mark).first(std::exchange(mark_matched_, 0)));
}

void TextDecoder::detect_encoding() {
  unit_size_ = 1;
  // A log that was truncated while it was open starts with zeros.
  if (opening_.size() < 2 || std::count(opening_.begin(), opening_.end(), 0) == std::ssize(opening_)) return;
  // Without a mark, the zero octets beside a first ASCII character give the encoding away.
  const auto& first = opening_;
  const bool little = (first[0] == 0xff && first[1] == 0xfe) || (first[0] != 0 && first[1] == 0);
  big_endian_ = (first[0] == 0xfe && first[1] == 0xff) || first[0] == 0;
  if (!little && !big_endian_) return;
  const std::size_t upper_half = little ? 2 : 0;
  unit_size_ = first.size() == opening_size && first[upper_half] == 0 && first[upper_half + 1] == 0 ? 4 : 2;
}

void TextDecoder::take_octet(std::uint8_t octet, SecretBytes& out) {
  if (unit_size_ == 1) return emit(octet, out);
  unit_ |= std::uint32_t{octet} << 8 * (big_endian_ ? unit_size_ - 1 - unit_filled_ : unit_filled_);
  if (++unit_filled_ == unit_size_) {
    unit_filled_ = 0;
    take_unit(std::exchange(unit_, 0), out);
  }
}

void TextDecoder::take_unit(std::uint32_t unit, SecretBytes& out) {
  const bool low_surrogate = unit >= 0xdc00 && unit <= 0xdfff;
  if (const std::uint32_t high = std::exchange(high_surrogate_, 0); high != 0) {
    if (low_surrogate) return take_unit(0x10000 + ((high & 0x3ff) << 10 | (unit & 0x3ff)), out);
    take_unit(replacement_character, out);
  }
  if (unit >= 0xd800 && unit <= 0xdbff) {
    high_surrogate_ = unit;
    return;
  }
  if (unit == byte_order_mark) return;
  if (low_surrogate || unit > 0x10ffff) unit = replacement_character;
  if (unit < 0x80) return emit(static_cast<std::uint8_t>(unit), out);
  unsigned continuations = unit < 0x800 ? 1 : unit < 0x10000 ? 2 : 3;
  emit(static_cast<std::uint8_t>(0xff80U >> continuations | unit >> 6 * continuations), out);
  while (continuations-- > 0) emit(static_cast<std::uint8_t>(0x80 | (unit >> 6 * continuations & 0x3f)), out);
}

void TextDecoder::emit(std::uint8_t octet, SecretBytes& out) {
  if (mode_ == Mode::verbatim) return out.push_back(octet);
  // Marks are dropped wherever they stand, since files get concatenated.
  if (mark_matched_ != 0 && octet != utf8_mark[mark_matched_]) {
    append(out, ByteView(utf8_mark).first(std::exchange(mark_matched_, 0)));
  }
  if (octet == utf8_mark[mark_matched_]) {
    mark_matched_ = (mark_matched_ + 1) % 3;
  } else if (octet != '\n' || !after_carriage_return_) {
    out.push_back(octet == '\r' ? std::uint8_t{'\n'} : octet);
  }
  after_carriage_return_ = octet == '\r';
}

SecretBytes decode_text(ByteView input) {
  SecretBytes out;
  TextDecoder decoder;
  decoder.decode(input, out);
  decoder.finish(out);
  return out;
}

}  // namespace sidf
