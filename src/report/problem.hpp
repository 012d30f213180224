#pragma once

#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"

namespace sidf::report {

/// A ProblemDetails of TS 29.571, with the HTTP header that goes with it. It only views its text, which is literal
/// wherever the problem concerns a SUCI, so that an error can never repeat an identity.
struct Problem {
  int status;
  std::string_view cause;
  std::string_view detail;
  /// A JSON pointer to the member at fault, or a path variable in braces.
  std::string_view parameter = {};
  std::string_view header_name = {};
  std::string_view header_value = {};
};

/// Appends the problem as a JSON object.
void append_problem(std::string& out, const Problem& problem);

/// Every failure of the cryptography becomes one and the same problem, so that a caller learns nothing from which
/// check failed.
Problem problem_for(const Fault& fault);

}  // namespace sidf::report
