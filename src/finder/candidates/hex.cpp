// Hex as one word, or in groups of one width with one kind of gap between them.
#include "base/hex.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "finder/candidates/notation.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t widest_group = 16;

struct HexGroup {
  std::size_t begin = 0;
  std::size_t end = 0;
  /// Whether no letter follows.
  bool clean = false;

  std::size_t size() const { return end - begin; }
};

HexGroup group_at(std::string_view text, std::size_t position, std::size_t most) {
  const bool prefixed = position + 1 < text.size() && text[position] == '0' && to_lower(text[position + 1]) == 'x';
  HexGroup group{.begin = position + (prefixed ? 2 : 0)};
  for (group.end = group.begin; group.end < text.size() && group.size() <= most && hex_value(text[group.end]) >= 0;)
    ++group.end;
  if (prefixed && group.size() <= 2) return {position, position};  // an array's
  group.clean = group.size() != 0 && (group.end == text.size() || !is_alphanumeric(text[group.end]));
  return group;
}

std::string_view gap_at(std::string_view text, std::size_t position) {
  const std::string_view rest = text.substr(position, 4);
  const auto in_gap = [](char c) { return c == ' ' || c == '\t' || c == ':' || c == '-' || c == ',' || c == '|'; };
  return {rest.begin(), std::find_if_not(rest.begin(), rest.end(), in_gap)};
}

/// Whether a mark ties what ends at `position` to a number after it, as in a date.
bool is_tied(std::string_view text, std::size_t position) {
  if (position + 1 >= text.size() || !is_digit(text[position + 1])) return false;
  return text[position] == '-' || text[position] == '/' || text[position] == ':' || text[position] == '.';
}

/// Dumps set their halves apart.
bool is_middle(std::string_view gap, std::string_view usual, std::size_t items) {
  return usual == " " && items % 4 == 0 && (gap == "  " || (items % 8 == 0 && (gap == "-" || gap.size() == 3)));
}

/// Where the column that shows the row's octets as text ends, or 0. Tools differ in how they show blanks and marks, so
/// only letters and digits are compared.
std::size_t text_column_end(std::string_view text, const Row& row) {
  constexpr std::size_t enough_letters = 8;
  const std::string_view gap = text.substr(row.end, 2);
  if (gap != "  " && gap != " |" && !gap.starts_with('\t')) return 0;
  const std::string_view line = rest_of_line(text, row.end, longest_margin);
  const std::string_view column = trim(line);
  const std::size_t octets = row.symbols.size() / 2;
  if (column.empty() || column.size() > 2 * octets + 4) return 0;
  std::size_t shown = column.size();
  std::size_t letters = 0;
  const auto* next = column.begin();
  for (std::size_t i = 0; i < octets; ++i) {
    const auto c = static_cast<char>(row.symbols[2 * i] << 4 | row.symbols[2 * i + 1]);
    if (c == ' ') ++shown;
    if (!is_alphanumeric(c)) continue;
    next = std::find_if(next, column.end(), is_alphanumeric);
    if (next == column.end()) return letters >= enough_letters ? row.end + line.size() : 0;  // a pager has cut it
    if (*next++ != c) return 0;
    ++letters;
  }
  return shown >= octets && std::none_of(next, column.end(), is_alphanumeric) ? row.end + line.size() : 0;
}

void add_group(std::string_view text, const HexGroup& group, Row& row) {
  for (std::size_t i = group.begin; i < group.end; ++i) row.add(static_cast<unsigned>(hex_value(text[i])), i);
  row.end = group.end;
  ++row.items;
}

/// Adds the next group, if it is in the row's shape. False after the last, which may be short.
bool add_next_group(std::string_view text, std::string_view usual, Row& row) {
  const std::string_view gap = gap_at(text, row.end);
  if (gap != usual && (!is_middle(gap, usual, row.items) || text_column_end(text, row) != 0)) return false;
  const HexGroup group = group_at(text, row.end + gap.size(), row.width);
  if (!group.clean || group.size() > row.width) return false;
  const std::string_view next_gap = gap_at(text, group.end);
  const bool in_shape = next_gap == usual || is_middle(next_gap, usual, row.items + 1);
  if (!in_shape && is_tied(text, group.end)) return false;
  if (group.size() < row.width || (row.items == 1 && !in_shape)) {
    // It may be the first of a row of another shape, after that row's offset.
    const HexGroup next = group_at(text, group.end + next_gap.size(), widest_group);
    if (next_gap.size() == 1 && next.clean && next.size() == group.size()) return false;
  }
  if (group.size() % 2 != 0 && text.substr(group.end, 1) != "\n") return false;
  add_group(text, group, row);
  row.separator = usual[0];
  return group.size() == row.width;
}

/// hexdump and od print 16-bit numbers by default, which swaps each pair of octets.
bool is_swapped(std::string_view text, const Row& row) {
  if (row.width != 4 || row.begin < 7 || text[row.begin - 1] != ' ' || hex_value(text[row.begin - 2]) < 0) return false;
  const std::string_view offset = offset_in(text.substr(0, row.begin));
  return offset.size() >= 6 && offset[0] == '0';
}

bool read_hex_row(std::string_view text, std::size_t position, const Row* above, Row& row) {
  constexpr std::size_t shortest_glued = 12;
  if (hex_value(text[position]) < 0) return false;
  HexGroup first = group_at(text, position, text.size());
  if (!first.clean && first.size() < shortest_glued) return false;
  // The last letter of a label may be a hex digit.
  const std::size_t message = above != nullptr ? 0 : text.substr(first.begin, first.size()).find("7e00");
  if (message != std::string_view::npos && message % 2 != 0) ++first.begin;
  // A wrap may have split a group.
  const bool split = above != nullptr && above->items > 1 && (above->symbols.size() + first.size()) % above->width == 0;
  row.start(position);
  row.width = split ? std::max(above->width, first.size()) : first.size();
  add_group(text, first, row);
  const std::string_view usual = gap_at(text, row.end);
  if (first.clean && row.width % 2 == 0 && row.width <= widest_group && !usual.empty() &&
      (row.width == 2 || usual[0] == ' ' || usual[0] == ',')) {
    while (add_next_group(text, usual, row)) {
    }
  }
  row.glued = !first.clean || is_tied(text, row.end);
  row.column_end = text_column_end(text, row);
  if (is_swapped(text, row)) {
    for (auto group = row.symbols.begin(); row.symbols.end() - group >= 4; group += 4)
      std::rotate(group, group + 2, group + 4);
    // Only the length in the last line tells an octet from what fills up the last number.
    row.glued = row.glued || row.symbols.size() % 4 != 0 || (row.symbols.back() == 0 && row.symbols.end()[-2] == 0);
  }
  return true;
}

}  // namespace

const Notation hex_notation = {"octets in hex", 4, read_hex_row};

}  // namespace sidf::finder
