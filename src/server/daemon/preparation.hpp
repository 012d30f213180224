#pragma once

#include <string>

#include "server/config/config.hpp"
#include "server/worker/snapshot.hpp"

namespace sidf::server {

/// Turns a configuration into what the workers serve with. It runs the guards and the self-test, and loads the
/// certificates and the NRF's keys: all that a start checks, except that the ports are free. Throws SetupError.
Snapshot prepare_snapshot(const Config& config, const std::string& instance_id);

}  // namespace sidf::server
