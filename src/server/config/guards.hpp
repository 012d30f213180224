#pragma once

#include <string>
#include <vector>

#include "server/config/config.hpp"

namespace sidf::server {

/// Checks that a configuration is safe to serve, and returns the warnings about it. Throws SetupError if it would let
/// strangers unmask subscribers, or cannot work.
std::vector<std::string> check_guards(const Config& config);

}  // namespace sidf::server
