#include "server/http/response.hpp"

#include "base/text.hpp"

namespace sidf::server {

std::string closing_http1_text(const Response& response) {
  std::string text =
      concat("HTTP/1.1 ", response.status, response.status == 505 ? " HTTP Version Not Supported" : " Refused", "\r\n");
  for (const HeaderView& header : response.headers) text += concat(header.name, ": ", header.value, "\r\n");
  return concat(text, "Content-Type: ", response.content_type, "\r\nContent-Length: ", response.body.size() + 1,
                "\r\nConnection: close\r\n\r\n", response.body, "\n");
}

}  // namespace sidf::server
