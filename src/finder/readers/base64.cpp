// Base64, as in a Go `[]byte` in JSON or in the output of `base64`.
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/readers/notation.hpp"

namespace sidf::finder {
namespace {

constexpr bool is_base64_letter(char c) { return is_alphanumeric(c) || c == '+' || c == '/'; }

constexpr std::size_t base64_value(char c) {
  if (c == '+' || c == '/') return c == '+' ? 62 : 63;
  return static_cast<std::size_t>(is_digit(c) ? c - '0' + 52 : to_lower(c) - 'a' + (c >= 'a' ? 26 : 0));
}

void read_base64_row(std::string_view text, const RowShape* above, Row& row) {
  constexpr std::size_t shortest_first_row = 12;
  const std::string_view rest = text.substr(row.begin);
  const std::string_view word(rest.begin(), std::find_if_not(rest.begin(), rest.end(), is_base64_letter));
  const std::string_view padding = rest.substr(word.size(), 2);
  row.end += word.size() + std::min(padding.find_first_not_of('='), padding.size());
  if (above == nullptr && (word.size() < shortest_first_row || is_hex(word))) return;
  RowShape& shape = row.shape;
  if (above != nullptr) shape = *above;
  shape.width = row.end - row.begin;
  for (std::size_t i = 0; i < word.size(); shape.last_letter = word[i++]) {
    // In each group of four letters, all but the first complete an octet.
    const std::size_t index = std::exchange(shape.letters_in_group, (shape.letters_in_group + 1) % 4);
    const std::size_t bits = base64_value(shape.last_letter) << 6 | base64_value(word[i]);
    if (index != 0) row.add(bits >> (6 - 2 * index), row.begin + i);
  }
  row.closed = padding.starts_with('=');
}

/// A message's first octets, at each of the three places that they can have in a group of four letters. The others are
/// the next octets of a Registration Request, in case a line ends within the first.
constexpr auto base64_anchors =
    std::to_array<std::string_view>({"f_g_b_A", "A_4_a_q", "A_4_a_r", "A_4_a_x", "P_a_e_A", "P_a_f_A", "eqaA", "xkaA",
                                     "f5aaw", "f5aa0b", "f5adu", "f5ady"});

}  // namespace

const Notation base64_notation = {"base64", read_base64_row, base64_anchors};

}  // namespace sidf::finder
