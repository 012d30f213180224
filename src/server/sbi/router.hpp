#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/access/tokens.hpp"
#include "server/net/listener.hpp"
#include "server/sbi/problem.hpp"
#include "suci/core/deconcealment.hpp"

namespace sidf::server {

/// The headers of a request that the router looks at.
struct RequestHead {
  std::string method;
  /// The path without its query.
  std::string path;
  std::string content_type;
  std::string content_encoding;
  std::string authorization;
  /// The `:authority` of HTTP/2, or the Host header.
  std::string host;
  /// Only browsers send this header, so its presence matters even if it is empty.
  std::optional<std::string> origin;

  /// Keeps the header if it is one of the above. `name` is in lower case, as HTTP/2 has it.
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

/// One request, from its head to its response. An object that is used for another request keeps its buffers.
struct Call {
  RequestHead head;
  Route route = Route::health;
  /// The `sub` claim of the request's token, for the audit trail. It is empty if the listener requires no token.
  std::string subject;
  std::size_t body_limit = 0;
  /// The request's SUCIs, as views into its body.
  std::vector<std::string_view> sucis;
  /// One for each of `sucis`.
  std::vector<Deconcealment> items;
  Response response;
};

/// Answers the requests of the sbi or the ops listener, whatever their version of HTTP. The router does no I/O and uses
/// no private key. Its user calls admit, reads the body, calls start, has a worker open the call's items, and calls
/// finish. Many threads may use one router at once.
class Router {
 public:
  struct Settings {
    /// sbi or ops. The gateway has no routes of its own.
    ListenerKind listener = ListenerKind::sbi;
    /// Whether the routes that use keys are served. The ops listener serves them only with `ops.api`.
    bool api = true;
    std::function<std::optional<Problem>()> why_not_ready;

    // Only the ops listener needs the rest.
    std::function<std::string()> metrics;
    /// The names under which a browser may use the listener, beside localhost and IP addresses.
    std::vector<std::string> hosts;
    /// The configuration's absolute path. With `api`, the inspector page writes it into the commands that it suggests.
    std::string config_file;
  };

  explicit Router(Settings settings) : settings_(std::move(settings)) {}

  /// Judges a request by its head alone, so that the body of a refused one is never kept. Returns false if it is
  /// refused, and `call.response` then says why. `tokens` is null if the listener requires none.
  bool admit(Call& call, TokenVerifier* tokens, Caller& caller) const;

  /// Reads the body of an admitted request. Returns true if `call.items` now have to be opened, and false if
  /// `call.response` is ready. `body` must live until finish, since the call views it.
  bool start(Call& call, std::string& body, const KeySet& keys) const;

  /// Writes `call.response` from the items, once they are opened.
  static void finish(Call& call);

 private:
  bool admit_caller(Call& call, TokenVerifier* tokens, Caller& caller) const;

  Settings settings_;
};

}  // namespace sidf::server
