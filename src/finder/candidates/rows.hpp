#pragma once

#include <functional>

#include "finder/candidates/candidate.hpp"
#include "finder/candidates/notation.hpp"

// Octets as tools print them: in rows, behind a margin, and perhaps before a column of text.
namespace sidf {

/// Rows that may belong together.
struct OctetRun {
  struct Part {
    std::size_t first_octet = 0;
    /// Its place in the text, with any column.
    std::size_t begin = 0;
    std::size_t end = 0;
    /// Between it and the part before.
    Seam seam = Seam::loose;
    bool starts_line = false;
    bool is_list = false;
    bool glued = false;
  };

  /// What the offset or the line number after the last row says.
  enum class Ending : std::uint8_t { unknown, complete, broken };

  const Notation* notation = nullptr;
  Bytes octets;
  std::vector<std::size_t> places;
  std::vector<Part> parts;
  /// Whether it has offsets or a column of text.
  bool is_dump = false;
  Ending ending = Ending::unknown;
};

void read_runs(std::string_view text, const Notation& notation, const std::function<void(const OctetRun&)>& take);

}  // namespace sidf
