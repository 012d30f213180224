#pragma once

#include <ctime>
#include <optional>
#include <string>
#include <vector>

#include "server/access/audit_trail.hpp"
#include "server/sbi/problem.hpp"
#include "server/worker/snapshot.hpp"

namespace sidf::server {

/// The one judgement of whether the service can serve: /readyz, sidf_ready, the status at the NRF and the log all
/// give this. It never blocks, and each cause ends without a request. `audit` is null if there is no trail.
std::optional<Problem> why_not_ready(bool draining, const Snapshot& snapshot, const AuditTrail* audit, std::time_t now);

/// A warning for each certificate that is not valid, or soon will not be. Its text changes once a day.
std::vector<std::string> expiry_warnings(const Snapshot& snapshot, std::time_t now);

}  // namespace sidf::server
