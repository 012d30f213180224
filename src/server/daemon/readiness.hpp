#pragma once

#include <ctime>
#include <optional>
#include <string>
#include <vector>

#include "server/access/audit_trail.hpp"
#include "server/sbi/problem.hpp"
#include "server/worker/snapshot.hpp"

namespace sidf::server {

/// Says why the service cannot serve, or nothing if it can. /readyz, sidf_ready, the status at the NRF and the log all
/// take their answer from here. It never blocks. An unready service gets no requests, so each cause must be able to end
/// without one. `audit` is null if there is no audit trail.
std::optional<Problem> why_not_ready(bool draining, const Snapshot& snapshot, const AuditTrail* audit, std::time_t now);

/// A warning for each certificate that is not valid, or expires within 14 days. It counts in whole days, so a caller
/// who logs each new text logs once a day.
std::vector<std::string> expiry_warnings(const Snapshot& snapshot, std::time_t now);

}  // namespace sidf::server
