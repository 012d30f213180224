#pragma once

#include <string>
#include <vector>

#include "server/config/config.hpp"

// The rules for what a reload may change.
namespace sidf::server {

struct Reload {
  /// The running configuration, with all that can change without a restart taken from the new one.
  Config effective;
  /// The names of the settings that differ, and were not taken because they need a restart.
  std::vector<std::string> needs_restart;
  /// What else the operator should know of this change.
  std::vector<std::string> warnings;
};

/// Works out what is in force once `fresh` is loaded into a service that runs with `running`.
Reload plan_reload(const Config& running, const Config& fresh);

/// Amends the plan of a reload that no operator asked for. Such a reload may have read a file that is only half
/// written, and a missing line must not admit more callers, or end the watch that would read the other half. So
/// `client_names`, `issuer`, `bind_to_certificate` and `reload_on_change` may change their values, but stay in force.
void keep_restrictions(const Config& running, Reload& plan);

}  // namespace sidf::server
