#pragma once

#include <string_view>
#include <vector>

#include "base/bytes.hpp"

// The ways to write octets. Each reads one row, and knows nothing of margins or of what the octets hold.
namespace sidf::finder {

/// Items of one shape, on one line.
struct Row {
  std::size_t begin = 0;
  std::size_t end = 0;
  /// Hex digits, octets or letters of base64, each with its place in the text.
  Bytes symbols;
  std::vector<std::size_t> places;
  std::size_t items = 0;
  /// The symbols in an item, and the mark between two: 0 for a single item.
  std::size_t width = 0;
  char separator = 0;
  /// Whether it runs into other text.
  bool glued = false;
  /// Whether no other row can continue it.
  bool last = false;
  /// Where the column that shows its octets as text ends, or 0.
  std::size_t column_end = 0;

  void start(std::size_t position) {
    symbols.clear();
    places.clear();
    begin = end = position;
    items = width = column_end = 0;
    separator = 0;
    glued = last = false;
  }

  void add(unsigned symbol, std::size_t place) {
    symbols.push_back(static_cast<std::uint8_t>(symbol));
    places.push_back(place);
  }
};

struct Notation {
  /// A literal that completes "read as ...".
  std::string_view name;
  unsigned symbol_bits;
  /// Reads the row that starts at `position`, if one does. Less is needed to recognise one that has a row `above`.
  bool (*read_row)(std::string_view text, std::size_t position, const Row* above, Row& row);
};

extern const Notation hex_notation;
extern const Notation array_notation;
extern const Notation escaped_notation;
extern const Notation base64_notation;

}  // namespace sidf::finder
