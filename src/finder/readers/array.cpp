// The arrays of C, Go, Java and Python, with a number for each octet: `{0x7e, 0x00}` or `[126 0]`. OAI's hex without
// leading zeros, `7e 0 41`, is read here too.
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/notation.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t widest_gap = 8;
constexpr std::size_t od_columns = 4;

struct ArrayItem {
  std::size_t value;
  std::size_t end;
  bool prefixed;
  /// Whether it fits among items in hex and in decimal alike, because it is `0` or a comma or bracket ends it.
  bool neutral;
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
                   digits == "0" || starts_with_any(rest.substr(digits.size()), ",]}"),
                   in_hex ? digits.size() == 1 : *value <= 25};
}

void read_array_row(std::string_view text, const RowShape* above, Row& row) {
  if (text[row.begin] == '-' && row.begin > 0 && is_alphanumeric(text[row.begin - 1]))
    return;  // After a word, a hyphen is no minus.
  const bool all_hex = text[row.begin] == '7' && equals_ignoring_case(text.substr(row.begin, 3), "7e ");
  std::optional<ArrayItem> item = item_at(text, row.begin, all_hex);
  if (!item) return;
  row.shape = above != nullptr ? *above : RowShape{.prefixed = item->prefixed};
  bool may_grow = false;
  // Items keep their base, so the line number in `0x37, 49` or `48 0x7e` is none of them.
  for (std::size_t position = row.begin; item && (item->neutral || item->prefixed == row.shape.prefixed);) {
    row.add(item->value, position);
    row.end = item->end;
    may_grow = item->may_grow;
    const std::string_view rest = text.substr(row.end, widest_gap);
    const std::string_view gap = rest.substr(0, rest.find_first_not_of(", "));
    const char separator = gap.find(',') == npos ? ' ' : ',';
    position = row.end + gap.size();
    item = gap.empty() ? std::nullopt : item_at(text, position, all_hex);
    // They keep their separator too, so the line number in `48 126, 0` is none either.
    const bool changes = item && separator == ' ' && text.substr(item->end, 1) == ",";
    if (row.shape.separator == 0 && !changes && (item || separator == ',')) row.shape.separator = separator;
    if (changes || separator != row.shape.separator) break;
  }
  if (row.octets.empty()) return;
  const std::string_view after = rest_of_line(text, row.end);
  row.shape.free_length = row.shape.separator == ',';
  // od gives each number four columns, so a number that fills them with blanks is whole.
  const bool aligned = row.end >= od_columns &&
                       trim(text.substr(row.end - od_columns, od_columns)).size() == row.end - row.places.back();
  row.unsure = may_grow && after.empty() && (row.shape.free_length || !aligned);
  row.ragged = is_omission(after) || !(after.empty() || starts_with_any(after, " \t\f,;.)]}\"'`"));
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
