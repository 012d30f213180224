#pragma once

#include <string>
#include <string_view>

#include "report/problem.hpp"
#include "server/access/caller.hpp"
#include "server/http/response.hpp"

// The error responses that all listeners share.
namespace sidf::server {

using report::Problem;
using report::problem_for;

void set_problem(Response& response, const Problem& problem);

Problem problem_for(Refusal refusal);

inline constexpr Problem audit_unwritable = {503, "SYSTEM_FAILURE", "the audit trail cannot be written",
                                             {},  "retry-after",    "1"};

/// The function for ServerSettings::word_refusal.
inline void word_refusal(Refusal refusal, Response& response) { set_problem(response, problem_for(refusal)); }

/// Makes `response` the 401 or 403 for a refused token, with its WWW-Authenticate header, and logs who sent the token.
/// `api_root` is where the caller addressed the API, without the scheme: `udm.example.com:7777`, or with a prefix
/// `udm.example.com:7777/site1`.
void refuse_token(Response& response, const TokenRefusal& refusal, const Caller& caller, std::string_view api_root);

/// Logs a request that was refused for who sent it, or for overload. The lines are rate-limited.
void log_refusal(const Response& response, const Caller& caller);

}  // namespace sidf::server
