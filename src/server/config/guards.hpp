#pragma once

#include <string>
#include <vector>

#include "server/config/config.hpp"

namespace sidf::server {

/// Throws SetupError if serving this would let strangers unmask subscribers, or cannot work. Gives the warnings.
std::vector<std::string> check_guards(const Config& config);

}  // namespace sidf::server
