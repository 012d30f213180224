#pragma once

#include <string>
#include <string_view>

#include "report/problem.hpp"
#include "server/access/tokens.hpp"
#include "server/http/response.hpp"

namespace sidf::server {

using report::Problem;
using report::problem_for;

void set_problem(Response& response, const Problem& problem);

Problem problem_for(const TokenRefusal& refusal);
Problem problem_for(Refusal refusal);

inline constexpr Problem audit_unwritable = {503, "SYSTEM_FAILURE", "the audit trail cannot be written",
                                             {},  "retry-after",    "1"};

/// For ServerSettings.
inline void word_refusal(Refusal refusal, Response& response) { set_problem(response, problem_for(refusal)); }

}  // namespace sidf::server
