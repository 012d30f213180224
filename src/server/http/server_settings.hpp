#pragma once

#include <string>

#include "base/text.hpp"
#include "server/http/response.hpp"
#include "server/net/listener.hpp"
#include "server/net/memory_budget.hpp"

namespace sidf::server {

/// What the application gives to a server of either HTTP version.
struct ServerSettings {
  Limits limits;
  MemoryBudget& budget;
  /// Fills in the response to a request that the HTTP layer turns away. That layer knows nothing of the API's errors.
  void (*word_refusal)(Refusal, Response&);
  /// The value of the Server header, which tells a caller behind a proxy whose error it got.
  std::string name;

  /// Adds the Server header if the response is an error.
  void sign(Response& response) const {
    if (response.status >= 400) response.headers.push_back({"server", name});
  }

  /// A whole HTTP/1.1 response that ends its connection, for a peer that is refused before any request is parsed.
  std::string closing_http1_text(Refusal refusal) const {
    Response response;
    word_refusal(refusal, response);
    sign(response);
    std::string text = concat("HTTP/1.1 ", response.status,
                              response.status == 505 ? " HTTP Version Not Supported" : " Refused", "\r\n");
    for (const HeaderView& header : response.headers) text += concat(header.name, ": ", header.value, "\r\n");
    return concat(text, "Content-Type: ", response.content_type, "\r\nContent-Length: ", response.body.size() + 1,
                  "\r\nConnection: close\r\n\r\n", response.body, "\n");
  }
};

}  // namespace sidf::server
