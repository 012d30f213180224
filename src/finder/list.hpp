#pragma once

#include <string_view>

#include "suci/identity/fault.hpp"
#include "suci/identity/networks.hpp"

// Lines that are given as a SUCI each, and may yet belong together.
namespace sidf::finder {

/// Whether `text` is one paste of several lines. If a list is `expected`, only a SUCI that spans lines makes it one.
bool is_one_paste(std::string_view text, bool list_expected, ServedNetworks served);

/// Why the SUCI in `line` must not be opened although the line alone would be: the lines around it may hold a part.
MaybeFault doubt_in_list(std::string_view before, std::string_view line, std::string_view after, ServedNetworks served);

}  // namespace sidf::finder
