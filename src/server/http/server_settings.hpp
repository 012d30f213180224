#pragma once

#include "server/http/response.hpp"
#include "server/net/limits.hpp"
#include "server/net/memory_budget.hpp"

namespace sidf::server {

/// What the application gives to a server of either HTTP version.
struct ServerSettings {
  Limits limits;
  MemoryBudget& budget;
  void (*word_refusal)(Refusal, Response&);
  /// For the Server header, which tells a caller behind a proxy whose error it got.
  std::string name;

  void sign(Response& response) const {
    if (response.status >= 400) response.headers.push_back({"server", name});
  }

  Response answer_to(Refusal refusal) const {
    Response response;
    word_refusal(refusal, response);
    sign(response);
    return response;
  }
};

}  // namespace sidf::server
