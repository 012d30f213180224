#include "api/router.hpp"

#include <algorithm>
#include <array>
#include <ctime>

#include "api/descriptions.hpp"
#include "api/openapi_text.hpp"
#include "api/request_body.hpp"
#include "base/json_text.hpp"
#include "base/text.hpp"
#include "identity/forms.hpp"

namespace sidf::api {
namespace {

enum class Group : std::uint8_t { api, health, ops };

struct RouteEntry {
  std::string_view path;
  Route route;
  Group group;
  bool post;
};

constexpr std::array<RouteEntry, 8> route_table = {{
    {"/nudm-ueid/v1/deconceal", Route::deconceal, Group::api, true},
    {"/sidf/v1/deconceal-batch", Route::deconceal_batch, Group::api, true},
    {"/sidf/v1/inspect", Route::inspect, Group::api, true},
    {"/sidf/v1/keys", Route::keys, Group::api, false},
    {"/healthz", Route::health, Group::health, false},
    {"/readyz", Route::readiness, Group::health, false},
    {"/metrics", Route::metrics, Group::ops, false},
    {"/openapi.yaml", Route::openapi, Group::ops, false},
}};

constexpr std::size_t max_body = std::size_t{64} * 1024;
constexpr std::size_t max_batch_body = std::size_t{4} << 20;

constexpr Problem not_found(std::string_view detail) { return {404, "RESOURCE_URI_STRUCTURE_NOT_FOUND", detail}; }

std::optional<Problem> check_method(const RouteEntry& entry, std::string_view method) {
  if (entry.post ? method == "POST" : method == "GET" || method == "HEAD") return std::nullopt;
  return Problem{405,
                 "METHOD_NOT_ALLOWED",
                 entry.post ? "this path takes POST" : "this path takes GET",
                 {},
                 "allow",
                 entry.post ? "POST" : "GET, HEAD"};
}

std::optional<Problem> check_content(const RequestHead& head) {
  std::string_view parameters = head.content_type;
  const std::string_view type = trim(consume_until(parameters, ';'));
  // The form type is what `curl -d` sends when it is not told otherwise.
  if (type != json_type && !type.empty() && !equals_ignoring_case(type, json_type) &&
      !equals_ignoring_case(type, "application/x-www-form-urlencoded")) {
    return Problem{415, "UNSUPPORTED_MEDIA_TYPE", "the content type must be application/json", {}, "accept", json_type};
  }
  if (!head.content_encoding.empty() && !equals_ignoring_case(head.content_encoding, "identity")) {
    return Problem{415, "UNSUPPORTED_MEDIA_TYPE", "the body must not be compressed", {}, "accept-encoding", "identity"};
  }
  return std::nullopt;
}

void append_supi(std::string& out, const Deconcealment& item) {
  out += R"({"supi":)";
  append_json_string(out, item.supi);
  out += '}';
}

void append_batch_result(std::string& out, const Deconcealment& item, std::size_t index) {
  if (!item.fault) return append_supi(out, item);
  Problem problem = problem_for(*item.fault);
  const std::string pointer = concat("/sucis/", index);
  if (!problem.parameter.empty()) problem.parameter = pointer;
  out += R"({"error":)";
  append_problem(out, problem);
  out += '}';
}

bool resolve_items(Call& call, std::string& body, const KeySet& keys) {
  if (const auto problem =
          call.route == Route::deconceal ? read_suci_body(body, call.sucis) : read_batch_body(body, call.sucis)) {
    set_problem(call.response, *problem);
    return false;
  }
  call.items.resize(call.sucis.size());
  for (std::size_t i = 0; i < call.items.size(); ++i) {
    resolve(keys, call.sucis[i], call.items[i]);
    if (call.sucis[i].data() == nullptr) call.items[i].fault = invalid("the SUCI must be a string");
  }
  return true;
}

void inspect(Call& call, std::string& body, const KeySet& keys) {
  if (const auto problem = read_suci_body(body, call.sucis)) return set_problem(call.response, *problem);
  Suci suci;
  if (const auto fault = read_suci(call.sucis[0], keys.served(), suci))
    return set_problem(call.response, problem_for(*fault));
  call.response.set(200, json_type, inspection_json(suci, &keys));
}

}  // namespace

bool Router::admit(Call& call, TokenVerifier* tokens, Caller& caller) const {
  const auto check = [&]() -> std::optional<Problem> {
    const auto* entry = std::find_if(route_table.begin(), route_table.end(),
                                     [&](const RouteEntry& e) { return e.path == call.head.path; });
    if (entry == route_table.end()) return not_found("no such path");
    if (entry->group == Group::api && !routes_.api)
      return not_found("this listener serves the API only with ops.api: true");
    if (entry->group == Group::ops && !routes_.metrics) return not_found("this path is served by the ops listener");
    if (entry->group == Group::api && tokens != nullptr) {
      if (const auto refusal = tokens->check(call.head.authorization, std::time(nullptr), caller))
        return problem_for(*refusal);
      call.subject = caller.last_token.grant.subject;
    }
    if (auto problem = check_method(*entry, call.head.method)) return problem;
    call.route = entry->route;
    call.body_limit = entry->route == Route::deconceal_batch ? max_batch_body : max_body;
    return entry->post ? check_content(call.head) : std::nullopt;
  };
  const auto problem = check();
  if (problem) set_problem(call.response, *problem);
  return !problem;
}

bool Router::start(Call& call, std::string& body, const KeySet& keys) const {
  Response& response = call.response;
  switch (call.route) {
    case Route::deconceal:
    case Route::deconceal_batch: return resolve_items(call, body, keys);
    case Route::inspect: inspect(call, body, keys); break;
    case Route::keys: response.set(200, json_type, keys_json(offered_keys(keys))); break;
    case Route::health: response.set(200, json_type, R"({"status":"ok"})"); break;
    case Route::readiness:
      if (const auto problem = routes_.why_not_ready()) {
        set_problem(response, *problem);
      } else {
        response.set(200, json_type, R"({"status":"ready"})");
      }
      break;
    case Route::metrics: response.set(200, "text/plain; version=0.0.4; charset=utf-8", routes_.metrics()); break;
    case Route::openapi: response.set(200, "application/yaml", openapi_text); break;
  }
  return false;
}

void Router::finish(Call& call) {
  Response& response = call.response;
  response.set(200, json_type, "");
  if (call.route == Route::deconceal) {
    const Deconcealment& item = call.items.front();
    return item.fault ? set_problem(response, problem_for(*item.fault)) : append_supi(response.body, item);
  }
  response.body = R"({"results":[)";
  for (std::size_t i = 0; i < call.items.size(); ++i) {
    if (i != 0) response.body += ',';
    append_batch_result(response.body, call.items[i], i);
  }
  response.body += "]}";
}

}  // namespace sidf::api
