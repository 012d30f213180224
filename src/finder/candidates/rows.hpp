#pragma once

#include <functional>

#include "finder/candidates/octet_run.hpp"

// Octets as tools print them: in rows, behind a margin, and perhaps before a column of text.
namespace sidf {

void read_runs(std::string_view text, const Notation& notation, const std::function<void(const OctetRun&)>& take);

}  // namespace sidf
