// Hex as one word, or in groups of one width with one kind of gap between them.
#include "base/hex.hpp"

#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/notation.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t widest_group = 16;

struct HexGroup {
  std::size_t begin = 0;
  std::size_t end = 0;
  /// Whether it has digits, and no letter follows them.
  bool clean = false;

  std::size_t size() const { return end - begin; }
};

HexGroup group_at(std::string_view text, std::size_t position) {
  const bool prefixed = equals_ignoring_case(text.substr(position, 2), "0x");
  HexGroup group{.begin = position + (prefixed ? 2 : 0)};
  for (group.end = group.begin; group.end < text.size() && hex_value(text[group.end]) >= 0;) ++group.end;
  if (prefixed && group.size() <= 2) return {position, position};  // `0x7e` is an array's item.
  group.clean = group.size() != 0 && (group.end == text.size() || !is_alphanumeric(text[group.end]));
  return group;
}

void add_group(std::string_view text, const HexGroup& group, Row& row) {
  for (std::size_t at = group.begin; at + 1 < group.end; at += 2)
    row.add(static_cast<std::uint8_t>(hex_value(text[at]) * 16 + hex_value(text[at + 1])), at);
  row.end = group.end;
  row.ragged = !group.clean || group.size() % 2 != 0;
}

std::string_view gap_at(std::string_view text, std::size_t position) {
  const std::string_view rest = text.substr(position, 4);
  return rest.substr(0, rest.find_first_not_of(" \t:-,|"));
}

/// Whether the rest of the line shows the row's octets as text. Tools differ in how they show blanks and marks, so only
/// letters and digits are compared. A pager may have cut the column.
bool column_follows(std::string_view text, const Row& row) {
  constexpr std::size_t letters_before_a_cut = 8;
  const std::string_view line = rest_of_line(text, row.end);
  if (!line.starts_with("  ") && !line.starts_with(" |") && !line.starts_with('\t')) return false;
  const std::string_view column = trim(line);
  if (column.empty() || column.size() > 2 * row.octets.size() + 4) return false;
  std::size_t shown = column.size();
  std::size_t letters = 0;
  const auto* next = column.begin();
  for (const char c : as_text(row.octets)) {
    if (c == ' ') ++shown;
    if (!is_alphanumeric(c)) continue;
    next = std::find_if(next, column.end(), is_alphanumeric);
    if (next == column.end()) return letters >= letters_before_a_cut;
    if (*next++ != c) return false;
    ++letters;
  }
  return shown >= row.octets.size() && std::none_of(next, column.end(), is_alphanumeric);
}

/// Whether the `items` before `group` are a margin, and `group` starts a row of another shape, as `54` does in `0010 54
/// 76` and `7e` in `48:7e 00`.
bool starts_other_row(std::string_view text, const HexGroup& group, std::string_view usual_gap, std::size_t items,
                      std::size_t width) {
  const std::string_view gap = gap_at(text, group.end);
  const bool has_twin = group_at(text, group.end + gap.size()).size() == group.size();
  if (group.size() < width) return items == 1 || (has_twin && gap.size() == 1);
  return items == 1 && has_twin && gap != usual_gap;
}

/// Adds the groups that follow the first. Only the last may be shorter than the others.
void add_further_groups(std::string_view text, bool continues, Row& row) {
  const std::string_view usual = gap_at(text, row.end);
  const std::size_t width = row.shape.width;
  if (usual.empty() || width > widest_group || (width != 2 && !starts_with_any(usual, " ,"))) return;
  for (std::size_t items = 1; row.octets.size() * 2 == items * width && !row.ragged; ++items) {
    const std::string_view gap = gap_at(text, row.end);
    // Dumps set their halves apart, with two blanks, a hyphen or a bar.
    const bool middle = usual == " " && items % 4 == 0 && (gap == "  " || gap == "-" || gap.size() == 3);
    if ((gap != usual && !middle) || (gap.size() > 1 && column_follows(text, row))) return;
    const HexGroup group = group_at(text, row.end + gap.size());
    if (!group.clean || group.size() > width || group.size() % 2 != 0) return;
    if (!continues && starts_other_row(text, group, usual, items, width)) return;
    // In `7e 00 10:20:30`, the last group starts a time.
    if (usual[0] != ':' && time_size(text.substr(group.begin)) != 0) return;
    add_group(text, group, row);
    row.shape.separator = usual[0];
    // Where two lines of `grep -n` were joined, as in `38 55 49- 06`, the last group is a line's number.
    row.ragged = usual[0] == ' ' && (text.substr(group.end, 2) == "- " || text.substr(group.end, 2) == ": ");
  }
}

void read_hex_row(std::string_view text, const RowShape* above, Row& row) {
  constexpr std::size_t shortest_in_a_word = 12;
  if (hex_value(text[row.begin]) < 0) return;
  HexGroup first = group_at(text, row.begin);
  const bool in_groups = above != nullptr && above->separator != 0;
  if (in_groups ? !first.clean || first.size() > above->width : !first.clean && first.size() < shortest_in_a_word)
    return;
  // The last letter of a label may be a hex digit, as in `pdu_a7e0041`.
  if (above == nullptr && first.size() % 2 != 0 && text.substr(first.begin + 1).starts_with("7e00")) ++first.begin;
  add_group(text, first, row);
  row.shape.width = in_groups ? above->width : first.size();
  add_further_groups(text, in_groups, row);
  if (in_groups && row.shape.separator == 0) row.shape.separator = above->separator;

  // hexdump and od put one blank between a long offset and the first number.
  const std::string_view margin = row.shape.width == 4 ? margin_before(text, row.begin) : "";
  const std::string_view offset = padded_offset_in(margin);
  row.shape.swapped =
      in_groups ? above->swapped : offset.size() >= shortest_tool_offset && margin.ends_with(concat(offset, " "));
  if (row.shape.swapped) {
    for (std::size_t i = 0; i + 1 < row.octets.size(); i += 2) std::swap(row.octets[i], row.octets[i + 1]);
    // A last zero may only fill up an odd number of octets.
    row.unsure = !row.octets.empty() && row.octets.back() == 0;
    row.ragged = row.ragged || row.octets.size() % 2 != 0;
  }
  if (column_follows(text, row)) row.end += rest_of_line(text, row.end).size();
}

void read_hex_by_field(std::string_view text, const RowShape* above, Row& row) {
  // Only the first octet of a message, a length, an identity or a card's answer starts such a row. `0000` is an offset.
  const auto starts = [&](std::string_view octet) {
    return equals_ignoring_case(text.substr(row.begin, octet.size()), octet);
  };
  if (above != nullptr || !(starts("7e") || starts("00") || starts("01") || starts("a1")) || starts("0000")) return;
  const HexGroup first = group_at(text, row.begin);
  bool sizes_differ = false;
  for (HexGroup group = first; group.clean && group.size() % 2 == 0; group = group_at(text, row.end + 1)) {
    add_group(text, group, row);
    sizes_differ = sizes_differ || group.size() != first.size();
    if (!starts_with_any(text.substr(row.end), " :-")) break;
  }
  if (!sizes_differ) row.octets.clear();
}

constexpr auto hex_anchors = std::to_array<std::string_view>(
    {// A message, also where a row ends after its first octet, and in swapped pairs.
     "7e_00", "^00_41_F", "^00_45_F", "^00_5c", "007e", "7eFF 4100", "7eFF 5c00",
     // The usual routing indicator, for an identity whose start has been split by a wrap.
     "f0_ff_0#_0#", "41_79_00_F", "79_00_FF_01",
     // An identity: alone, swapped, after each kind of length, and in a card's answer.
     "^01_##_F#_##_F#_FF_0F", "^01_##_F#_##+F#", "^01_##_f#_##", "^##01 ##F#", "^0F_01_##_F#_##", "^3F_01_##_F#_##",
     "^00_FF_01_##_F#_##", "^04_FF_01_##_F#_##", "^77_0F_FF_01_#", "a1_FF_01_#", "a1_81_FF_01_#", "a1_82_FF_FF_01_#",
     // The text `suci-0`, `type0.rid` and `nai-1`, also in swapped pairs. A row may end within either half of each.
     "73_75_63", "69_2d_3", "74_79_70", "72_69_64", "7573 6963", "6375 2d69", "7974 6570", "7079 3#65", "61_69_2d_31",
     "616e 2d69", "6961 312d"});

}  // namespace

const Notation hex_notation = {"octets in hex", read_hex_row, hex_anchors};
const Notation hex_by_field_notation = {"octets in hex", read_hex_by_field, {}};

}  // namespace sidf::finder
