#pragma once

#include "finder/candidates/candidate.hpp"

namespace sidf::finder {

inline constexpr Fault not_known_whole =
    invalid("the SUCI may be cut short, wrapped or mixed with other text, and no tag would show it; give it alone");

/// Gives the candidate its doubt, if it does not read or is not known to be whole.
Sighting judge(Candidate candidate, ServedNetworks served);

}  // namespace sidf::finder
