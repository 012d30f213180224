#pragma once

#include <string>

#include "suci/core/deconcealment.hpp"

namespace sidf {

// These functions explain a finished item to someone who holds the keys. Their text holds no secret, but it says which
// step failed, which would help an attacker. So it must never go into an answer over the network.

/// Says which step failed and what the other keys make of the SUCI. If it opened with a key from a core's file, says
/// whether that core could open it too.
std::string diagnose(const KeySet& keys, const Deconcealment& item);

/// Says that a SUCI which failed the tag or length check is too short for a usual MSIN. Empty for any other item.
std::string cut_advice(const Deconcealment& item);

/// Says how a network that is not served differs from a listed one that is nearly the same. Empty if there is none.
std::string network_advice(ServedNetworks served, const Deconcealment& item);

}  // namespace sidf
