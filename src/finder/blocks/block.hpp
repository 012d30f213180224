#pragma once

#include <functional>

#include "finder/readers/notation.hpp"
#include "suci/identity/fault.hpp"

namespace sidf::finder {

inline constexpr Fault broken_dump = invalid(
    "the hex dump has a line that is missing or damaged, or its rows are out of order or mixed with another dump's");

/// The octets of rows that stand below each other, in one shape and behind a common margin.
struct Block {
  /// A row's first octet, and the row's place in the text.
  struct RowPlace {
    std::size_t first_octet;
    std::size_t begin;
    std::size_t end;
  };

  const Notation* notation = nullptr;
  Bytes octets;
  /// Where each octet is written.
  std::vector<std::size_t> places;
  std::vector<RowPlace> rows;
  RowShape shape;
  /// Whether offsets show that each row continues the one above. Without them, any row may start something new.
  bool has_offsets = false;
  /// Whether the offsets fail to run on evenly, in this dump or in one that adjoins it.
  bool broken = false;
  /// Whether the last item is incomplete, or the offset after it shows that something is missing.
  bool ragged = false;
  /// Whether a closing quote or bracket, or an offset on a line of its own, shows that nothing is missing at the end.
  bool closed = false;
  /// Set by `join_leniently`: the number of octets that stood before the last place that it had to repair.
  std::size_t last_repair = 0;

  /// The index of the row that holds an octet.
  std::size_t row_of(std::size_t octet) const;
  /// The index of the octet after a row's last.
  std::size_t end_of(std::size_t row) const {
    return row + 1 < rows.size() ? rows[row + 1].first_octet : octets.size();
  }
  void append(const Row& row);
};

/// Calls `take` for each block of this notation in `text`. A row that has no neighbours is a block too.
void read_blocks(std::string_view text, const Notation& notation, const std::function<void(const Block&)>& take);

/// Goes on reading a block that broke off, for as long as `wants_more` holds. The result is only a guess, which a tag
/// must confirm. Each following line is taken as the rest of a wrapped row, or else as a new row, or else as a stray
/// line.
Block join_leniently(std::string_view text, Block block, const std::function<bool(const Block&)>& wants_more);

/// Reads the row at `position` into `row`, and says whether there is one. `above` is as for Notation::read_row.
bool read_row_at(std::string_view text, const Notation& notation, std::size_t position, const RowShape* above,
                 Row& row);

/// Skips the marks that may stand between a margin and a row that continues a list or a string.
std::size_t skip_joiners(std::string_view text, const RowShape& above, std::size_t position);

/// The offset of a line that is a row of a dump, such as `0010` in `amf: 0010  54 76`. Empty for any other line.
std::string_view offset_of_row(std::string_view line, const Notation& notation = hex_notation);

}  // namespace sidf::finder
