#pragma once

#include <cstdlib>

#include "base/text.hpp"

namespace sidf {

/// Ends the process at once, because something is stuck and an orderly exit would wait for it.
///
/// Users get the same `exit_code` as from an orderly exit. That would hide a hang from the tests, and with it the
/// sanitizers' reports at exit, so the tests set SIDF_FORCED_EXIT_CODE to a code that they can tell apart.
[[noreturn]] inline void exit_by_force(int exit_code) {
  const char* asked = std::getenv("SIDF_FORCED_EXIT_CODE");  // NOLINT(concurrency-mt-unsafe): sidf sets no variable
  const auto code = parse_decimal(asked != nullptr ? asked : "", 255);
  std::_Exit(code ? static_cast<int>(*code) : exit_code);
}

}  // namespace sidf
