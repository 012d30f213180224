#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "api/call.hpp"
#include "base/handle.hpp"
#include "transport/limits.hpp"
#include "transport/memory_budget.hpp"

namespace sidf {

/// Called on a connection's own thread, so both may block.
struct Http1Handler {
  /// As Router::admit.
  std::function<bool(api::Call&)> admit;
  /// Sets the call's response.
  std::function<void(api::Call&, std::string body)> serve;
};

/// What a connection's thread shows the server.
struct Http1Activity {
  /// Since when it has been up to the client to go on; the maximum while it is up to us.
  std::atomic<Clock::time_point> waiting_since{Clock::now()};
  std::atomic<bool> between_requests{true};
  std::atomic<bool> draining{false};
};

/// Serves HTTP/1.1 requests with cpp-httplib until the connection ends.
void serve_http1(int socket, const Http1Handler& handler, const Limits& limits, MemoryBudget& budget,
                 Http1Activity& activity);

}  // namespace sidf
