#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"

// The ways to write octets. Each has a reader for one row, which knows nothing of other lines or of what octets mean.
namespace sidf::finder {

/// How the items of a row are written. In `7e00 4179` the width is 4 and the separator is a blank.
struct RowShape {
  /// The digits in an item, or 0 if their number varies, as in an array.
  std::size_t width = 0;
  /// It is 0 if the row has only one item.
  char separator = 0;
  /// hexdump and od print 16-bit numbers by default, which swaps each pair of octets.
  bool swapped = false;
  /// Whether the first item of an array has `0x`.
  bool prefixed = false;
  /// Whether rows may differ in length, because commas or quotes show where each ends.
  bool free_length = false;
  /// Base64 may end a row within a group of four letters. These are the count of that group's letters, and its last
  /// one.
  std::size_t letters_in_group = 0;
  char last_letter = 0;
};

/// Octets that stand together on one line.
struct Row {
  std::size_t begin = 0;
  /// It lies after any column that shows the octets as text.
  std::size_t end = 0;
  Bytes octets;
  /// Where each octet is written.
  std::vector<std::size_t> places;
  RowShape shape;
  /// Whether its last item is incomplete or runs into other text, as in `47 8` and `4788zz`.
  bool ragged = false;
  /// Whether only a further row or a closing mark can show that its last item is right. At the end of a line, `13` may
  /// be what is left of `136`.
  bool unsure = false;
  /// Whether it ends in the quote that it began with, or in the padding of base64.
  bool closed = false;

  /// A measure by which rows of one shape can be compared. One word of base64 may give an octet more than the next.
  std::size_t length() const { return shape.separator == 0 && shape.width != 0 ? shape.width : octets.size(); }

  /// Empties the row but keeps its memory, since most words of a text are tried as a row.
  void start(std::size_t position) {
    octets.clear();
    places.clear();
    begin = end = position;
    shape = {};
    ragged = unsure = closed = false;
  }

  void add(std::size_t octet, std::size_t place) {
    octets.push_back(static_cast<std::uint8_t>(octet));
    places.push_back(place);
  }
};

struct Notation {
  /// A literal that completes "read as ...".
  std::string_view name;
  /// Fills in `row`, which has been started. It stays without octets if none are written there. If the row continues
  /// another, `above` is that one's shape, and it is read only in that shape.
  void (*read_row)(std::string_view text, const RowShape* above, Row& row);
  /// What a SUCI or its message starts with in this notation. anchors.hpp explains the patterns.
  std::span<const std::string_view> anchors;
};

extern const Notation hex_notation;
/// Hex that a person has set apart field by field, such as `7e 00 5c 000c 01 02f839 f0ff 00 00 00004788`.
extern const Notation hex_by_field_notation;
extern const Notation array_notation;
extern const Notation escaped_notation;
extern const Notation base64_notation;

inline constexpr std::array all_notations = {&hex_notation, &hex_by_field_notation, &array_notation, &escaped_notation,
                                             &base64_notation};

}  // namespace sidf::finder
