// Base64, as in a Go `[]byte` in JSON or in the output of `base64`.
#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/candidates/notation.hpp"

namespace sidf::finder {
namespace {

constexpr bool is_base64_letter(char c) { return is_alphanumeric(c) || c == '+' || c == '/'; }

/// Rows break anywhere, also within the four letters that a decoder takes at once.
constexpr unsigned base64_value(char c) {
  if (c == '+' || c == '/') return c == '+' ? 62 : 63;
  return static_cast<unsigned>(is_digit(c) ? c - '0' + 52 : to_lower(c) - 'a' + (c >= 'a' ? 26 : 0));
}

bool read_base64_row(std::string_view text, std::size_t position, const Row* above, Row& row) {
  constexpr std::size_t shortest_word = 12;
  if (above == nullptr && position > 0 && is_base64_letter(text[position - 1])) return false;
  const std::string_view rest = text.substr(position);
  const std::string_view word(rest.begin(), std::find_if_not(rest.begin(), rest.end(), is_base64_letter));
  if (word.empty() || (above == nullptr && (word.size() < shortest_word || is_hex(word)))) return false;
  row.start(position);
  for (const char c : word) row.add(base64_value(c), row.end++);
  for (; row.end < position + word.size() + 2 && text.substr(row.end, 1) == "="; ++row.end) row.last = true;
  row.items = 1;
  return true;
}

}  // namespace

const Notation base64_notation = {"base64", 6, read_base64_row};

}  // namespace sidf::finder
