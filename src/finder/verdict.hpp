#pragma once

#include <vector>

#include "finder/sighting.hpp"
#include "finder/word_end.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::finder {

inline constexpr Fault not_known_whole =
    invalid("the SUCI may be cut short, wrapped or mixed with other text, and no tag would show it; give it alone");
inline constexpr std::string_view may_be_cut =
    "the IMSI has fewer than 13 digits, so the SUCI may have been cut short; the null scheme has no tag to show it";

/// What a reader has found, and what it saw around it. No reader decides whether a SUCI may be opened.
struct Candidate {
  /// What shows where the SUCI ends.
  enum class End : std::uint8_t {
    unknown,
    /// A length counts its octets, and what follows them can follow an identity.
    counted,
    /// A closing mark or a final offset follows its last row.
    closed,
    /// The verdict must look at the text around `word`.
    word
  };

  /// Its doubt is set only if it could not be read at all.
  Sighting sighting;
  End end = End::unknown;
  Word word;
  /// Why the part that no tag covers may have been put together wrongly. It is empty if its block is intact.
  MaybeFault damage;
};

/// What one search is about, and what it has found so far.
struct Search {
  ServedNetworks served;
  /// Whether someone gave the text as a SUCI, so that it is one if it can be.
  bool pasted = false;
  std::vector<Sighting> sightings;

  /// The verdict. Adds the candidate's sighting, with a doubt if it does not read or is not known to be whole.
  void judge(Candidate candidate);
};

/// Reads `text` as read_suci does, but does not count it as a fault if only the concealed MSIN can settle the MNC.
MaybeFault read_found_suci(std::string_view text, ServedNetworks served, Suci& suci);

/// Whether the scheme and the size of its output are ones that a UE would send.
bool is_plausible(const Suci& suci);

/// Whether a concealed SUCI is too short, or would also be plausible with one more octet.
bool may_lack_octets(Suci suci);

}  // namespace sidf::finder
