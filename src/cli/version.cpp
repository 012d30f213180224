#include "cli/version.hpp"

#include "base/version.hpp"

namespace sidf::cli {

std::string version_line() { return "sidf " + std::string(version); }

}  // namespace sidf::cli
