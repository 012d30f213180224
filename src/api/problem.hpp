#pragma once

#include <string>
#include <string_view>

#include "identity/fault.hpp"

namespace sidf::api {

/// A ProblemDetails of TS 29.571, with the header that goes with it. All its text is literal.
struct Problem {
  int status;
  std::string_view cause;
  std::string_view detail;
  /// A JSON pointer to the member at fault.
  std::string_view parameter = {};
  std::string_view header_name = {};
  std::string_view header_value = {};
};

void append_problem(std::string& out, const Problem& problem);

/// Every failure of the cryptography becomes one and the same problem.
Problem problem_for(const Fault& fault);

inline constexpr Problem congested = {503, "NF_CONGESTION", "the service is overloaded; try again",
                                      {},  "retry-after",   "1"};
inline constexpr Problem body_too_large = {413, "PAYLOAD_TOO_LARGE", "the body is too large"};
inline constexpr Problem headers_too_large = {431, "INVALID_MSG_FORMAT", "the headers are too large"};
inline constexpr Problem request_timed_out = {408, "TIMED_OUT_REQUEST", "the request did not arrive whole in time"};
inline constexpr Problem malformed_http = {400, "INVALID_MSG_FORMAT",
                                           "the request is not valid HTTP/1.1, or has a line over 8 KiB"};
inline constexpr Problem http1_on_http2_port = {
    505, "UNSPECIFIED_MSG_FAILURE",
    "this port speaks HTTP/2 only: use curl --http2-prior-knowledge, or send HTTP/1.1 to the ops listener"};

}  // namespace sidf::api
