#include "server/sbi/problem.hpp"

namespace sidf::server {

void set_problem(Response& response, const Problem& problem) {
  response.set(problem.status, "application/problem+json", "");
  if (!problem.header_name.empty()) response.headers.push_back({problem.header_name, problem.header_value});
  report::append_problem(response.body, problem);
}

Problem problem_for(const TokenRefusal& refusal) {
  const auto challenge = [&](int status, std::string_view cause, std::string_view ueid, std::string_view ueau) {
    return Problem{
        status, cause, refusal.reason, {}, "www-authenticate", refusal.scope == Scope::nudm_ueid ? ueid : ueau};
  };
  switch (refusal.kind) {
    case TokenRefusal::Kind::missing:
      return challenge(401, "TOKEN_MISSING", R"(Bearer realm="nudm-ueid")", R"(Bearer realm="nudm-ueau")");
    case TokenRefusal::Kind::insufficient_scope:
      return challenge(403, "INSUFFICIENT_SCOPE",
                       R"(Bearer realm="nudm-ueid", error="insufficient_scope", scope="nudm-ueid")",
                       R"(Bearer realm="nudm-ueau", error="insufficient_scope", scope="nudm-ueau")");
    case TokenRefusal::Kind::invalid: break;
  }
  return challenge(401, "TOKEN_INVALID", R"(Bearer realm="nudm-ueid", error="invalid_token")",
                   R"(Bearer realm="nudm-ueau", error="invalid_token")");
}

Problem problem_for(Refusal refusal) {
  switch (refusal) {
    case Refusal::body_too_large: return {413, "PAYLOAD_TOO_LARGE", "the body is too large"};
    case Refusal::headers_too_large: return {431, "INVALID_MSG_FORMAT", "the headers are too large"};
    case Refusal::timed_out: return {408, "TIMED_OUT_REQUEST", "the request did not arrive whole in time"};
    case Refusal::malformed_http1:
      return {400, "INVALID_MSG_FORMAT", "the request is not valid HTTP/1.1, or has a line over 8 KiB"};
    case Refusal::http1_on_http2_port:
      return {505, "UNSPECIFIED_MSG_FAILURE",
              "this port speaks HTTP/2 only: use curl --http2-prior-knowledge, or send HTTP/1.1 to the ops listener"};
    case Refusal::overloaded: break;
  }
  return {503, "NF_CONGESTION", "the service is overloaded; try again", {}, "retry-after", "1"};
}

}  // namespace sidf::server
