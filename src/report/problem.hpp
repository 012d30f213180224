#pragma once

#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"

namespace sidf::report {

/// An error as the API reports it: a ProblemDetails of TS 29.571, and one HTTP header that may go with it. It does not
/// own its text. Problems about a SUCI are made of string literals, so that an error can never repeat an identity.
struct Problem {
  int status;
  std::string_view cause;
  std::string_view detail;
  /// The part of the request that is at fault: a JSON pointer such as `/suci`, or a path variable in braces.
  std::string_view parameter = {};
  std::string_view header_name = {};
  std::string_view header_value = {};
};

/// Appends the problem as a JSON object.
void append_problem(std::string& out, const Problem& problem);

/// The answer to a SUCI that was refused. Every failure of the cryptography becomes one and the same problem, so that a
/// caller learns nothing from which check failed.
Problem problem_for(const Fault& fault);

}  // namespace sidf::report
