// The string literals of C, Go and Python, and escapes without quotes.
#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "finder/candidates/notation.hpp"

namespace sidf::finder {
namespace {

/// Removes the escape that `rest` starts with, and gives its octet.
std::optional<std::uint8_t> consume_escape(std::string_view& rest) {
  constexpr std::string_view letters = "abfnrtv\\'\"";
  constexpr std::string_view meanings = "\a\b\f\n\r\t\v\\'\"";
  if (rest.size() < 2) return std::nullopt;
  if (const std::size_t index = letters.find(rest[1]); index != std::string_view::npos) {
    rest.remove_prefix(2);
    return static_cast<std::uint8_t>(meanings[index]);
  }
  const bool hex = rest[1] == 'x';
  const std::string_view digits = hex ? rest.substr(2, 2) : rest.substr(1, 3);
  std::uint8_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, hex ? 16 : 8);
  if (parsed.ec != std::errc{} || (hex && parsed.ptr != digits.data() + 2)) return std::nullopt;
  rest.remove_prefix(static_cast<std::size_t>(parsed.ptr - rest.data()));
  return value;
}

bool read_escaped_row(std::string_view text, std::size_t position, const Row* above, Row& row) {
  const char before = position == 0 ? '\0' : text[position - 1];
  if (before != '"' && before != '\'' && text[position] != '\\') return false;
  const bool quoted = (before == '"' || before == '\'') && (position < 2 || text[position - 2] != '\\');
  std::string_view rest = text.substr(position);
  if (!quoted && !(rest.size() > 1 && rest[0] == '\\' && (rest[1] == 'x' || is_digit(rest[1])))) return false;
  row.start(position);
  while (!rest.empty() && rest[0] != '\n' && (quoted ? rest[0] != before : rest[0] == '\\')) {
    const std::size_t place = text.size() - rest.size();
    if (rest[0] != '\\') {
      row.add(static_cast<std::uint8_t>(rest[0]), place);
      rest.remove_prefix(1);
    } else if (const auto octet = consume_escape(rest)) {
      row.add(*octet, place);
    } else {
      break;
    }
  }
  row.end = text.size() - rest.size();
  row.items = 1;
  row.glued = quoted ? !rest.starts_with(before) : (!rest.empty() && !is_space(rest[0])) || is_alphanumeric(before);
  // Every identity and message has one of these; a quoted line of text has neither.
  const bool binary = std::any_of(row.symbols.begin(), row.symbols.end(), [](auto c) { return c <= 1 || c == 0x11; });
  return !row.symbols.empty() && (binary || !quoted || (above != nullptr && !row.glued));
}

}  // namespace

const Notation escaped_notation = {"a string of escaped octets", 8, read_escaped_row};

}  // namespace sidf::finder
