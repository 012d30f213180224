#pragma once

#include <string>

#include "suci/core/deconcealment.hpp"

namespace sidf {

/// Says which step a finished item failed at, and what the other keys make of it. It holds no secret,
/// but is an oracle: for local use only.
std::string diagnose(const KeySet& keys, const Deconcealment& item);

}  // namespace sidf
