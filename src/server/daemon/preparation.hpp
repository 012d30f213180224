#pragma once

#include <string>

#include "server/config/config.hpp"
#include "server/worker/snapshot.hpp"

namespace sidf::server {

/// All that serving checks short of listening: the guards, the certificates, the NRF's key and the self-test.
/// Throws SetupError.
Snapshot prepare_snapshot(const Config& config, const std::string& instance_id);

}  // namespace sidf::server
