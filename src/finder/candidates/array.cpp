// The arrays of C, Go, Java and Python: an octet for each number, in decimal or after `0x`. Also OAI's hex without
// leading zeros, `7e 0 41`.
#include <charconv>

#include "base/text.hpp"
#include "finder/candidates/notation.hpp"
#include "finder/candidates/word.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"

namespace sidf::finder {
namespace {

struct ArrayItem {
  std::uint8_t value;
  std::size_t end;
  bool in_hex;
};

std::optional<ArrayItem> item_at(std::string_view text, std::size_t position, bool all_hex) {
  std::string_view rest = text.substr(position);
  if (rest.empty() || (!is_digit(rest[0]) && rest[0] != '-' && rest[0] != '(' && !all_hex)) return std::nullopt;
  if (rest[0] == '(' && consume_prefix(rest, "(byte)")) consume_prefix(rest, " ");
  const bool negative = rest.starts_with('-');
  rest.remove_prefix(negative ? 1 : 0);
  const bool in_hex = rest.starts_with("0x") || rest.starts_with("0X");
  rest.remove_prefix(in_hex ? 2 : 0);
  const std::string_view digits = leading_word(rest.substr(0, 4));
  // A leading zero means hex, and the two readings must not both succeed.
  if (digits.empty() || digits.size() > (in_hex || all_hex ? 2 : 3) ||
      (!in_hex && digits.size() > 1 && digits[0] == '0'))
    return std::nullopt;
  std::uint8_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, in_hex || all_hex ? 16 : 10);
  if (parsed.ec != std::errc{} || parsed.ptr != digits.data() + digits.size() || (negative && value > 128))
    return std::nullopt;
  if (!in_hex && starts_with_any(rest.substr(digits.size()), "./:-") && starts_with_time(rest.substr(0, 8)))
    return std::nullopt;
  return ArrayItem{negative ? static_cast<std::uint8_t>(-value) : value, text.size() - rest.size() + digits.size(),
                   in_hex};
}

/// Skips blanks and a comma, and gives the comma, or else a blank.
char skip_array_gap(std::string_view text, std::size_t& position) {
  constexpr std::size_t widest_gap = 8;
  char separator = ' ';
  for (std::size_t count = 0; count < widest_gap && position < text.size(); ++count, ++position) {
    if (text[position] == ',' && separator == ' ') {
      separator = ',';
    } else if (text[position] != ' ') {
      break;
    }
  }
  return separator;
}

/// Whether the line ends after a number, where the list should have a comma or its closing bracket.
bool breaks_off(std::string_view text, const Row& row, const Row* above) {
  const std::string_view rest = rest_of_line(text, row.end, longest_margin);
  if (!rest.empty()) return is_omission(rest);
  const std::string_view below = row.end < text.size() ? rest_of_line(text, row.end + 1, longest_margin) : "";
  const std::string_view last_word = below.substr(below.find_last_of(" \t:-") + 1);
  const bool in_brackets = row.begin > 0 && is_one_of(static_cast<char32_t>(text[row.begin - 1]), "[{(");
  const bool with_commas = row.separator == ',' || (above != nullptr && above->separator == ',');
  return (in_brackets || with_commas) && !starts_with_any(last_word, "]})");
}

bool read_array_row(std::string_view text, std::size_t position, const Row* above, Row& row) {
  // After a word, a hyphen is no minus.
  if (text[position] == '-' && position > 0 && is_alphanumeric(text[position - 1])) return false;
  const bool all_hex = text[position] == '7' && equals_ignoring_case(text.substr(position, 3), "7e ");
  std::optional<ArrayItem> item = item_at(text, position, all_hex);
  if (!item) return false;
  row.start(position);
  row.width = 1;
  row.last = all_hex;
  bool may_grow = false;
  while (item) {
    may_grow = text[position] == '-' || item->value <= (item->in_hex ? 0xf : 25);
    row.add(item->value, position);
    ++row.items;
    position = row.end = item->end;
    const char separator = skip_array_gap(text, position);
    const bool was_hex = item->in_hex;
    item = position == row.end ? std::nullopt : item_at(text, position, all_hex);
    if (!item || (row.items > 1 && separator != row.separator) || (separator == ' ' && item->in_hex != was_hex)) break;
    // A number before a list with commas is none of its items.
    if (row.items == 1 && separator == ' ' && text.substr(item->end, 1) == ",") break;
    row.separator = separator;
  }
  // A cut or a wrap may have split its last number.
  const std::string_view after = text.substr(row.end, 2);
  const bool wrapped = all_hex && after.size() == 2 && after[0] == '\n' && is_alphanumeric(after[1]);
  row.glued =
      wrapped || after == ".." || (!after.empty() && !is_space(after[0]) && !starts_with_any(after, ",;.)]}\"'`"));
  if (row.glued && row.items > 1) row.symbols.pop_back();
  if (above == nullptr && row.items == 1 && after != ",\n") return false;
  // Below rows in hex, a lone decimal number is more likely the line's own.
  const bool stray = above != nullptr && row.items == 1 && text.substr(above->begin, 2) == "0x" &&
                     is_digits(text.substr(row.begin, row.end - row.begin), 1, 3) && row.symbols[0] != 0;
  row.glued = row.glued || stray || (may_grow && breaks_off(text, row, above));
  return true;
}

}  // namespace

const Notation array_notation = {"an array", 8, read_array_row};

}  // namespace sidf::finder
