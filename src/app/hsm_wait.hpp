#pragma once

#include <optional>
#include <string>

#include "config/config.hpp"

namespace sidf::app {

/// Loads the configuration again and again while an HSM is unavailable, and logs why. Empty if SIGTERM or SIGINT
/// ends the wait. Call it after hold_signals, and before there is a log sink. Throws SetupError for any other fault.
std::optional<Config> load_config_once_hsms_answer(const std::string& file);

}  // namespace sidf::app
