#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/handle.hpp"
#include "server/http/server_settings.hpp"

namespace sidf::server {

/// One HTTP/1.1 request and its answer. It runs on its connection's own thread, so it may block.
class Http1Exchange {
 public:
  struct Admission {
    std::size_t body_limit = 0;
    /// Memory to set aside for the answer, on a route where a short body can ask for a long one.
    std::size_t answer_room = 0;
  };

  virtual ~Http1Exchange() = default;

  /// Names are as HTTP/2 has them: in lower case, with `:method` and `:path`.
  virtual void on_header(std::string_view name, std::string_view value) = 0;
  /// Returns nothing if the request is refused for its head alone, and `response` then says why.
  virtual std::optional<Admission> on_head(Response& response) = 0;
  virtual void on_request(std::string body, Response& response) = 0;
};

/// Makes the exchange for each request.
using Http1Handler = std::function<std::unique_ptr<Http1Exchange>(const SocketAddress& peer)>;

/// What a connection's thread and the server share, so that the server can choose which connections to end.
struct Http1Activity {
  /// Since when the connection has been waiting for the client. While sidf works on a request, this is the maximum.
  std::atomic<Clock::time_point> waiting_since{Clock::now()};
  std::atomic<bool> between_requests{true};
  std::atomic<bool> draining{false};
};

/// Serves HTTP/1.1 requests with cpp-httplib until the connection ends.
void serve_http1(int socket, const Http1Handler& handler, const ServerSettings& settings, Http1Activity& activity);

}  // namespace sidf::server
