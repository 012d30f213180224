#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "server/sbi/problem.hpp"
#include "suci/core/deconcealment.hpp"

namespace sidf::server {

inline constexpr std::string_view json_type = "application/json";

struct RequestHead {
  std::string method;
  std::string path;
  std::string content_type;
  std::string content_encoding;
  std::string authorization;
  std::string host;
  std::optional<std::string> origin;

  /// Keeps the header if it is one of the above. Names are in lower case, as HTTP/2 has them.
  void take(std::string_view name, std::string_view value);
  void clear();
};

enum class Route : std::uint8_t {
  deconceal,
  deconceal_batch,
  inspect,
  keys,
  health,
  readiness,
  metrics,
  openapi,
  page,
  page_read,
  page_keys
};

/// One request, from its head to its response. Reusing an object reuses its buffers.
struct Call {
  RequestHead head;
  Route route = Route::health;
  /// Of its token; empty if none is required.
  std::string subject;
  std::size_t body_limit = 0;
  /// Views into the request's body.
  std::vector<std::string_view> sucis;
  std::vector<Deconcealment> items;
  Response response;
};

}  // namespace sidf::server
