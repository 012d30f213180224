#include "base/text.hpp"

#include <algorithm>
#include <charconv>

#include "base/hex.hpp"

namespace sidf {
namespace {

/// The length of the UTF-8 sequence that `text` starts with, or 0 if it is invalid (RFC 3629).
std::size_t sequence_length(std::string_view text) {
  const ByteView octets = as_bytes(text);
  const unsigned lead = octets[0];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (octets.size() < length) return 0;
  // The second octet's range rules out overlong forms, surrogates and values past U+10FFFF.
  const unsigned lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const unsigned highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (octets[1] < lowest || octets[1] > highest) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((octets[i] & 0xc0) != 0x80) return 0;
  }
  return length;
}

}  // namespace

bool is_digits(std::string_view text, std::size_t min_length, std::size_t max_length) {
  return text.size() >= min_length && text.size() <= max_length && std::all_of(text.begin(), text.end(), is_digit);
}

std::optional<std::uint64_t> parse_decimal(std::string_view text, std::uint64_t max) {
  std::uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, value);
  if (parsed.ec != std::errc{} || parsed.ptr != end || value > max) return std::nullopt;
  return value;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view consume_until(std::string_view& text, char separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(head.size() + 1, text.size()));
  return head;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = sequence_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string printable(std::string_view text) {
  if (std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; })) return std::string(text);
  std::string out;
  while (!text.empty()) {
    const ByteView octets = as_bytes(text);
    std::size_t length = sequence_length(text);
    const bool c1_control = length == 2 && octets[0] == 0xc2 && octets[1] < 0xa0;
    if (length == 0 || c1_control || octets[0] < 0x20 || octets[0] == 0x7f) {
      length = 1;
      out += "\\x" + to_hex(octets.first(1));
    } else {
      out += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return out;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string out;
  for (const std::string& part : parts) {
    if (&part != parts.data()) out += separator;
    out += part;
  }
  return out;
}

}  // namespace sidf
