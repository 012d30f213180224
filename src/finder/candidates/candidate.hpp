#pragma once

#include <vector>

#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

// What the readers of the notations report. None of them decides whether a SUCI is whole.
namespace sidf::finder {

/// What the text shows about the place where a SUCI ends, from the least to the most.
enum class Edge : std::uint8_t {
  /// It runs into other text.
  none,
  /// A mark or a blank follows, but that may be a cut, a mask or a wrap.
  marked,
  /// It is a word that nothing around it could continue.
  alone,
  /// The mark that opened it closes it at once.
  closed
};

/// How the parts of a SUCI were put together, from the best to the worst.
enum class Seam : std::uint8_t {
  /// It is in one piece, or offsets vouch for each row.
  none,
  /// From rows of one shape, one below the other.
  regular,
  /// From rows of one shape, with something out of place between them, or from pieces of one line.
  irregular,
  /// From pieces that only happen to be neighbours.
  loose
};

/// What follows the octets that a length field counts.
enum class Rest : std::uint8_t {
  uncounted,
  /// What the message or the card's answer goes on with.
  well_formed,
  nothing,
  unknown,
  /// It could be the SUCI's own end, pushed out by something that was read as octets.
  more_of_the_same
};

struct Evidence {
  Edge edge = Edge::none;
  /// The worst one.
  Seam seam = Seam::none;
  Rest rest = Rest::uncounted;
};

struct Candidate {
  /// Its doubt is set only if it could not be read at all.
  Sighting sighting;
  Evidence evidence;
};

/// The text that the readers share, and what they have found in it.
struct Reading {
  std::string_view text;
  ServedNetworks served;
  /// Whether someone gave the text as a SUCI, so that it is one if it can be.
  bool pasted = false;
  std::vector<Candidate> candidates;
};

/// Service strings and NAIs.
void read_written(Reading& reading);
/// The fields as Wireshark lists them.
void read_field_trees(Reading& reading);

/// Reads `text` as read_suci does, but takes an MNC that only the MSIN can settle for no fault.
MaybeFault read_found_suci(std::string_view text, ServedNetworks served, Suci& suci);

/// Whether the scheme and the size of its output are ones that a UE would send. It tells a SUCI from chance octets.
bool is_plausible(const Suci& suci);

/// How many more digits the MSIN of a null-scheme SUCI could have, where it was written in `form`.
std::size_t room_in_imsi(const Suci& suci, SuciForm form);

}  // namespace sidf::finder
