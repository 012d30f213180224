#pragma once

#include "finder/candidates/edge.hpp"
#include "finder/candidates/notation.hpp"

namespace sidf::finder {

/// Rows that may belong together, and the evidence that their shape gives.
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

  ByteView from(std::size_t at) const { return ByteView(octets).subspan(at); }
  /// The octet after the part's last.
  std::size_t end_of(std::size_t part) const;
  std::size_t part_of(std::size_t octet) const;
  /// Whether an identity, or a message with one, starts at this octet.
  bool starts_another(std::size_t at) const;
  /// Whether the part after this one goes on with the same thing, as far as its shape shows.
  bool goes_on(std::size_t part) const;
  std::size_t last_of_shape(std::size_t part) const;

  /// The worst seam between these octets. A gap within a line may set the fields of the `identity` apart.
  Seam seam_within(std::size_t begin, std::size_t identity, std::size_t end) const;
  /// What follows an identity that a length says ends here.
  Rest rest_after(std::size_t end, bool of_imsi) const;
  /// The evidence that the parts from `first` to `last`, which no length counts, end there.
  Edge edge_after(const Reading& reading, std::size_t first, std::size_t last, Word::Tail tail, std::size_t room) const;
};

}  // namespace sidf::finder
