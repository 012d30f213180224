#pragma once

#include <string>

#include "api/call.hpp"
#include "base/text.hpp"

namespace sidf {

/// A whole HTTP/1.1 response that ends its connection, for where no request was parsed.
inline std::string http1_refusal(const api::Problem& problem) {
  api::Response response;
  response.set(problem);
  return concat("HTTP/1.1 ", problem.status, problem.status == 505 ? " HTTP Version Not Supported" : " Refused", "\r\n",
                problem.header_name.empty() ? "" : concat(problem.header_name, ": ", problem.header_value, "\r\n"),
                "Content-Type: ", response.content_type, "\r\nContent-Length: ", response.body.size() + 1,
                "\r\nConnection: close\r\n\r\n", response.body, "\n");
}

}  // namespace sidf
