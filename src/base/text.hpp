#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace sidf {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
constexpr bool is_alphanumeric(char c) { return is_digit(c) || (to_lower(c) >= 'a' && to_lower(c) <= 'z'); }
constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

bool is_digits(std::string_view text, std::size_t min_length, std::size_t max_length);
std::optional<std::uint64_t> parse_decimal(std::string_view text, std::uint64_t max);

inline bool equals_ignoring_case(std::string_view left, std::string_view right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](char a, char b) { return to_lower(a) == to_lower(b); });
}

std::string_view trim(std::string_view text);

/// Removes `prefix` if `text` starts with it, in upper or lower case, and says whether it did.
inline bool consume_prefix(std::string_view& text, std::string_view prefix) {
  if (!equals_ignoring_case(text.substr(0, prefix.size()), prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

constexpr bool starts_with_any(std::string_view text, std::string_view characters) {
  return !text.empty() && characters.find(text[0]) != std::string_view::npos;
}

/// Takes one field off the front of `text`: "a-b-c" with '-' gives "a" and leaves "b-c". Without a separator, it gives
/// all of `text` and leaves nothing.
std::string_view consume_until(std::string_view& text, char separator);

bool is_utf8(std::string_view text);

/// Replaces control characters and invalid UTF-8 by \xNN, so the text cannot forge a line or drive a terminal.
std::string printable(std::string_view text);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Joins text and integers.
template <typename... Parts>
std::string concat(const Parts&... parts) {
  std::string out;
  const auto add = [&out]<typename Part>(const Part& part) {
    if constexpr (std::is_integral_v<Part>) {
      out += std::to_string(part);
    } else {
      out += part;
    }
  };
  (add(parts), ...);
  return out;
}

}  // namespace sidf
