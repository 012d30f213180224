#include "report/problem.hpp"

#include "base/json_text.hpp"

namespace sidf::report {

void append_problem(std::string& out, const Problem& problem) {
  out.append(R"({"status":)").append(std::to_string(problem.status)).append(R"(,"cause":")").append(problem.cause);
  out += R"(","detail":)";
  append_json_string(out, problem.detail);
  if (!problem.parameter.empty()) {
    out += R"(,"invalidParams":[{"param":)";
    append_json_string(out, problem.parameter);
    out += R"(,"reason":)";
    append_json_string(out, problem.detail);
    out += "}]";
  }
  out += '}';
}

Problem problem_for(const Fault& fault) {
  switch (fault.cause) {
    case Cause::invalid_identity: return {400, "MANDATORY_IE_INCORRECT", fault.reason, "/suci"};
    case Cause::unknown_home_network: return {404, "USER_NOT_FOUND", fault.reason};
    case Cause::unsupported_scheme: return {501, "UNSUPPORTED_PROTECTION_SCHEME", fault.reason};
    case Cause::unknown_key: return {403, "INVALID_HN_PUBLIC_KEY_IDENTIFIER", fault.reason};
    case Cause::invalid_scheme_output: return {403, "INVALID_SCHEME_OUTPUT", "the scheme output cannot be deconcealed"};
    case Cause::unavailable:
    case Cause::invalid_key: break;
  }
  return {503, "SYSTEM_FAILURE", fault.reason, {}, "retry-after", "1"};
}

}  // namespace sidf::report
