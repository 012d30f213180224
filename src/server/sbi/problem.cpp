#include "server/sbi/problem.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "base/text.hpp"

namespace sidf::server {
namespace {

/// TS 29.500 6.7.3 wants the API's URI as the realm, such as `https://udm.example.com:7777/nudm-ueid/v1`. The caller
/// chose `api_root`, so it is left out if it could break out of the header's quotes, or is absurdly long.
std::string realm_for(Scope scope, const Caller& caller, std::string_view api_root) {
  constexpr std::size_t longest_root = 512;
  const auto is_plain = [](char c) {
    return is_alphanumeric(c) || std::string_view("-._~:[]/").find(c) != std::string_view::npos;
  };
  const std::string path = concat("/", name_of(scope), "/v1");
  const bool usable = !api_root.empty() && api_root[0] != '/' && api_root.size() <= longest_root &&
                      std::all_of(api_root.begin(), api_root.end(), is_plain);
  return concat(usable ? concat(caller.uses_tls ? "https://" : "http://", api_root) : "", path);
}

}  // namespace

void set_problem(Response& response, const Problem& problem) {
  response.set(problem.status, "application/problem+json", "");
  if (!problem.header_name.empty()) response.headers.push_back({problem.header_name, problem.header_value});
  report::append_problem(response.body, problem);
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

void refuse_token(Response& response, const TokenRefusal& refusal, const Caller& caller, std::string_view api_root) {
  std::string challenge = concat(R"(Bearer realm=")", realm_for(refusal.scope, caller, api_root), "\"");
  Problem problem{401, "TOKEN_MISSING", refusal.reason, {}, "www-authenticate"};
  switch (refusal.kind) {
    case TokenRefusal::Kind::missing: break;
    case TokenRefusal::Kind::invalid:
      problem.cause = "TOKEN_INVALID";
      challenge += R"(, error="invalid_token")";
      break;
    case TokenRefusal::Kind::insufficient_scope:
      problem.status = 403;
      problem.cause = "INSUFFICIENT_SCOPE";
      challenge += concat(R"(, error="insufficient_scope", scope=")", name_of(refusal.scope), "\"");
      break;
  }
  response.composed_value = std::make_shared<const std::string>(std::move(challenge));
  problem.header_value = *response.composed_value;
  set_problem(response, problem);
  log_refusal(response, caller);
}

void log_refusal(const Response& response, const Caller& caller) {
  static log::Throttle refusals;
  refusals.write(log::Level::warn, [&] {
    return concat("request refused: ", response.body, "; peer=", caller.address,
                  caller.name.empty() ? "" : " client=" + caller.name);
  });
}

}  // namespace sidf::server
