// The arrays of C, Go, Java and Python, with a number for each octet: `{0x7e, 0x00}` or `[126 0]`. OAI's hex without
// leading zeros, `7e 0 41`, is read here too.
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/notation.hpp"

namespace sidf::finder {
namespace {

struct ArrayItem {
  std::size_t value;
  std::size_t end;
  bool prefixed;
  /// Whether it would still be an octet with one more digit, so that a cut may have shortened it.
  bool may_grow;
};

std::optional<ArrayItem> item_at(std::string_view text, std::size_t position, bool all_hex) {
  std::string_view rest = text.substr(position);
  if (rest.empty() || (!all_hex && !is_digit(rest[0]) && rest[0] != '-' && rest[0] != '(')) return std::nullopt;
  if (consume_prefix(rest, "(byte)")) consume_prefix(rest, " ");
  const bool negative = consume_prefix(rest, "-");
  const bool prefixed = consume_prefix(rest, "0x");
  const bool in_hex = prefixed || all_hex;
  const std::string_view digits = leading_word(rest.substr(0, 4));
  const auto value = number_in(digits, in_hex ? 16 : 10);
  if (!value || *value > (negative ? 128 : 255) || digits.size() > (in_hex ? 2 : 3)) return std::nullopt;
  // `05` is left to the reader of hex, so that no text has two readings.
  if (!prefixed && ((digits.size() > 1 && digits[0] == '0') || time_size(rest) != 0)) return std::nullopt;
  return ArrayItem{negative ? 256 - *value : *value, text.size() - rest.size() + digits.size(), prefixed,
                   in_hex ? digits.size() == 1 : *value <= 25};
}

/// Whether the last item of the row may be incomplete, or no item at all.
bool may_be_cut(std::string_view text, const Row& row, const ArrayItem& last) {
  const std::string_view after = rest_of_line(text, row.end);
  const bool runs_on = after.starts_with("..") || (!after.empty() && !starts_with_any(after, " \t\f,;.)]}\"'`"));
  // A list with commas or a bracket does not end with its line, unless the bracket is closed in the next.
  const std::string_view below = rest_of_line(text, row.end + 1);
  const bool is_open =
      (row.shape.separator == ',' || (row.begin > 0 && starts_with_any(text.substr(row.begin - 1), "[{"))) &&
      after.empty() && !starts_with_any(below.substr(below.find_last_of(" \t:-") + 1), "]})");
  // At the end of items in hex, a decimal number is more likely to be the next line's.
  const bool is_line_number = row.shape.prefixed && !last.prefixed && last.value != 0;
  return runs_on || is_line_number || (last.may_grow && (is_open || is_omission(after)));
}

void read_array_row(std::string_view text, const RowShape* above, Row& row) {
  const char before = row.begin == 0 ? ' ' : text[row.begin - 1];
  if (text[row.begin] == '-' && is_alphanumeric(before)) return;  // After a word, a hyphen is no minus.
  const bool all_hex = text[row.begin] == '7' && equals_ignoring_case(text.substr(row.begin, 3), "7e ");
  std::optional<ArrayItem> item = item_at(text, row.begin, all_hex);
  if (!item) return;
  row.shape = above != nullptr ? *above : RowShape{.prefixed = item->prefixed};
  ArrayItem last = *item;
  for (std::size_t position = row.begin; item;) {
    last = *item;
    row.add(last.value, position);
    row.end = last.end;
    const std::string_view rest = text.substr(row.end, 8);
    const std::string_view gap = rest.substr(0, rest.find_first_not_of(", "));
    const auto commas = std::count(gap.begin(), gap.end(), ',');
    const char separator = commas == 0 ? ' ' : ',';
    position = row.end + gap.size();
    item = gap.empty() || commas > 1 ? std::nullopt : item_at(text, position, all_hex);
    // In `48 0x7e` and in `48 126, 0` the first number is a line's, and not an item.
    if (item && commas == 0 && (item->prefixed != last.prefixed || text.substr(item->end, 1) == ",")) break;
    if (row.shape.separator == 0 && (item || commas == 1)) row.shape.separator = separator;
    if (separator != row.shape.separator) break;
  }
  row.ragged = may_be_cut(text, row, last);
}

constexpr auto array_anchors = std::to_array<std::string_view>(
    {// A message, also where a row ends after its first octet.
     "0x7e", "^126+0+", "^0+65+N+0+", "^0+92+0+", "7e 0 ", "126,\n", "126,\\",
     // An identity.
     "x01+0x", "0x1+0x", "^1+N+N+N+N+N+#", "(byte)", "240+255+#+#",
     // The text `suci-0`, `type0.rid`, `nai-1` and `7e`, which also finds them in the journal's arrays.
     "x73+0x75", "x69+0x2d", "x74+0x79", "x72+0x69", "115+117+99", "105+45+4", "116+121+112", "114+105+100", "55,101,",
     "55,69,"});

}  // namespace

const Notation array_notation = {"an array", read_array_row, array_anchors};

}  // namespace sidf::finder
