#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/http/message.hpp"

namespace sidf::server {

/// An answer that sidf makes itself, as opposed to one that the gateway relays. An object that is used again keeps its
/// buffers.
struct Response {
  int status = 0;
  std::string_view content_type;
  /// The text that these view must outlive the response.
  std::vector<HeaderView> headers;
  std::string body;
  /// Holds the value of a header that was composed for this response alone. It is behind a pointer, so that the view in
  /// `headers` stays valid when the response is moved.
  std::shared_ptr<const std::string> composed_value;

  void set(int new_status, std::string_view type, std::string_view content) {
    status = new_status;
    content_type = type;
    headers.clear();
    body = content;
  }
};

/// Why the HTTP layer turns a request away. The layer above puts it into words.
enum class Refusal : std::uint8_t {
  overloaded,
  body_too_large,
  headers_too_large,
  timed_out,
  malformed_http1,
  http1_on_http2_port,
};

}  // namespace sidf::server
