#pragma once

#include <string>
#include <string_view>

#include "server/access/tokens.hpp"
#include "server/http/response.hpp"
#include "suci/identity/fault.hpp"

namespace sidf::api {

/// A ProblemDetails of TS 29.571, with the header that goes with it. All its text is literal.
struct Problem {
  int status;
  std::string_view cause;
  std::string_view detail;
  /// A JSON pointer to the member at fault, or a path variable in braces.
  std::string_view parameter = {};
  std::string_view header_name = {};
  std::string_view header_value = {};
};

void append_problem(std::string& out, const Problem& problem);
void set_problem(Response& response, const Problem& problem);

/// Every failure of the cryptography becomes one and the same problem.
Problem problem_for(const Fault& fault);
Problem problem_for(const TokenRefusal& refusal);
Problem problem_for(Refusal refusal);

inline constexpr Problem audit_unwritable = {503, "SYSTEM_FAILURE", "the audit trail cannot be written",
                                             {},  "retry-after",    "1"};

/// For ServerSettings.
inline void word_refusal(Refusal refusal, Response& response) { set_problem(response, problem_for(refusal)); }

}  // namespace sidf::api
