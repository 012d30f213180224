#pragma once

#include <string>

namespace sidf::cli {

/// What `--version` prints.
std::string version_line();

}  // namespace sidf::cli
