#pragma once

#include "http/response.hpp"
#include "net/limits.hpp"
#include "net/memory_budget.hpp"

namespace sidf {

/// What the application gives to a server of either HTTP version.
struct ServerSettings {
  Limits limits;
  MemoryBudget& budget;
  void (*word_refusal)(Refusal, Response&);

  Response answer_to(Refusal refusal) const {
    Response response;
    word_refusal(refusal, response);
    return response;
  }
};

}  // namespace sidf
