#pragma once

#include <string_view>

#include "server/sbi/problem.hpp"
#include "suci/core/deconcealment.hpp"
#include "server/telemetry/counters.hpp"

namespace sidf {

/// Counts a finished item, and logs it as far as the settings allow.
void report_outcome(const Deconcealment& item, std::string_view text, OutcomeCounters& counters);

/// Logs a request that was refused for its token or for overload.
void report_refusal(int status, std::string_view body);

}  // namespace sidf
