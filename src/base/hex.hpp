#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/bytes.hpp"

namespace sidf {

/// The value of a hex digit in either case, or -1 for any other character.
int hex_value(char digit);
char hex_digit(unsigned nibble);
bool is_hex(std::string_view text);
std::string to_hex(ByteView bytes);

/// Appends the whole octets of `text`, so "0a1" gives one octet. Returns false if any character is not a hex digit.
bool append_hex(std::string_view text, Bytes& out);

/// Appends hex as people paste it, such as "c5:3c 0x22". Returns false unless it is whole octets of hex.
template <typename Container>
bool append_loose_hex(std::string_view text, Container& out) {
  int high = -1;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const int value = hex_value(c);
    if (value < 0) {
      const bool separator = c == ':' || c == ' ' || c == '\t' || c == '\r' || c == '\n';
      const bool prefix = (c == 'x' || c == 'X') && high == 0 && text[i - 1] == '0';
      if (!separator && !prefix) return false;
      if (prefix) high = -1;
    } else if (high < 0) {
      high = value;
    } else {
      out.push_back(static_cast<std::uint8_t>(high << 4 | value));
      high = -1;
    }
  }
  return high < 0;
}

/// Decodes a constant that is known to be hex. Use append_hex for input.
Bytes from_hex(std::string_view text);

}  // namespace sidf
