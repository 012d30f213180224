#pragma once

#include <string>
#include <vector>

#include "server/config/config.hpp"

namespace sidf::server {

struct Reload {
  /// The running configuration, with all that can change without a restart taken from the new one.
  Config effective;
  /// The settings that differ and were not taken.
  std::vector<std::string> needs_restart;
};

Reload plan_reload(const Config& running, const Config& fresh);

}  // namespace sidf::server
