#include "base/hex.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace sidf {
namespace {

constexpr std::string_view hex_alphabet = "0123456789abcdef";

constexpr auto hex_values = [] {
  std::array<std::int16_t, 256> values{};
  values.fill(-1);
  for (std::size_t i = 0; i < 16; ++i) {
    values[static_cast<std::uint8_t>(hex_alphabet[i])] = static_cast<std::int16_t>(i);
    values[static_cast<std::uint8_t>("0123456789ABCDEF"[i])] = static_cast<std::int16_t>(i);
  }
  return values;
}();

}  // namespace

int hex_value(char digit) { return hex_values[static_cast<std::uint8_t>(digit)]; }

char hex_digit(unsigned nibble) { return hex_alphabet[nibble & 0xf]; }

bool is_hex(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return hex_value(c) >= 0; });
}

std::string to_hex(ByteView bytes) {
  std::string out;
  out.reserve(2 * bytes.size());
  for (const unsigned octet : bytes) {
    out += hex_digit(octet >> 4);
    out += hex_digit(octet);
  }
  return out;
}

bool append_hex(std::string_view text, Bytes& out) {
  const std::size_t octets = text.size() / 2;
  out.resize(out.size() + octets);
  const MutableBytes added = MutableBytes(out).last(octets);
  int any_negative = text.size() % 2 == 0 ? 0 : hex_value(text.back());
  for (std::size_t i = 0; i < octets; ++i) {
    const int high = hex_value(text[2 * i]);
    const int low = hex_value(text[2 * i + 1]);
    any_negative |= high | low;
    added[i] = static_cast<std::uint8_t>(high * 16 + low);
  }
  return any_negative >= 0;
}

Bytes from_hex(std::string_view text) {
  Bytes out;
  if (text.size() % 2 != 0 || !append_hex(text, out)) throw std::invalid_argument("not hex");
  return out;
}

}  // namespace sidf
