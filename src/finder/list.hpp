#pragma once

#include <string_view>

#include "suci/identity/fault.hpp"
#include "suci/identity/networks.hpp"

// `deconceal` reads a pipe as a list with one SUCI in each line, unless its lines turn out to belong together.
namespace sidf::finder {

/// Whether `text` is one paste of several lines, and not a list. If a list is expected, it is a paste only if a SUCI
/// spans its lines.
bool is_one_paste(std::string_view text, bool list_expected, ServedNetworks served);

/// Gives a fault if the lines around `line` may hold a part of its SUCI, as `6789` does after `suci-…-012345`.
MaybeFault doubt_in_list(std::string_view before, std::string_view line, std::string_view after, ServedNetworks served);

}  // namespace sidf::finder
