#pragma once

#include <string_view>

#include "report/problem.hpp"
#include "server/telemetry/counters.hpp"
#include "suci/core/deconcealment.hpp"

namespace sidf::server {

/// Counts a finished item, and logs it as far as the settings allow.
void report_outcome(const Deconcealment& item, std::string_view text, OutcomeCounters& counters);

}  // namespace sidf::server
