#pragma once

#include <functional>
#include <string>
#include <vector>

#include "server/access/tokens.hpp"
#include "server/sbi/call.hpp"

namespace sidf::server {

/// The routes of one listener. It does no I/O and no cryptography on SUCIs: the caller runs admit, reads the
/// body, runs start, opens the pending items and runs finish. Safe to use from many threads.
class Router {
 public:
  struct Routes {
    bool api = true;
    std::function<std::optional<Problem>()> why_not_ready;
    /// Set on the ops listener, which serves the metrics, the API description and the page.
    std::function<std::string()> metrics;
    /// The names under which a browser may use the ops listener, beside localhost and IP addresses.
    std::vector<std::string> hosts;
    /// Absolute. The page writes it into the commands that it suggests, but only with `api`.
    std::string config_file;
  };

  explicit Router(Routes routes) : routes_(std::move(routes)) {}

  /// Judges the head, so that a refused request's body is never kept. False if the response is ready.
  /// `tokens` is null if none are required.
  bool admit(Call& call, TokenVerifier* tokens, Caller& caller) const;

  /// False if the response is ready; true if the call has items, and needs finish. `body` must outlive it.
  bool start(Call& call, std::string& body, const KeySet& keys) const;

  static void finish(Call& call);

 private:
  std::optional<Problem> check_caller(Call& call, TokenVerifier* tokens, Caller& caller) const;

  Routes routes_;
};

}  // namespace sidf::server
