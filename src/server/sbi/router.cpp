#include "server/sbi/router.hpp"

#include <algorithm>
#include <array>
#include <ctime>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "report/descriptions.hpp"
#include "server/sbi/openapi_text.hpp"
#include "server/sbi/origin.hpp"
#include "server/sbi/page.hpp"
#include "server/sbi/request_body.hpp"

namespace sidf::server {
namespace {

constexpr std::string_view json_type = "application/json";

/// Who may use a route.
enum class Access : std::uint8_t {
  anyone,
  /// A caller needs a token if tokens are configured, and a browser must be on this listener's own page.
  callers,
  /// The same, and the listener must serve the API.
  api,
};

struct RouteEntry {
  std::string_view path;
  Route route;
  /// Unset for a route of both the sbi and the ops listener.
  std::optional<ListenerKind> only_on;
  Access access;
  bool post;
};

constexpr std::array<RouteEntry, 10> route_table = {{
    {"/nudm-ueid/v1/deconceal", Route::deconceal, {}, Access::api, true},
    {"/sidf/v1/deconceal-batch", Route::deconceal_batch, {}, Access::api, true},
    {"/sidf/v1/inspect", Route::inspect, {}, Access::api, true},
    {"/sidf/v1/keys", Route::keys, {}, Access::api, false},
    {"/healthz", Route::health, {}, Access::anyone, false},
    {"/readyz", Route::readiness, {}, Access::anyone, false},
    {"/metrics", Route::metrics, ListenerKind::ops, Access::anyone, false},
    {"/openapi.yaml", Route::openapi, ListenerKind::ops, Access::anyone, false},
    {"/inspector/read", Route::page_read, ListenerKind::ops, Access::callers, true},
    {"/inspector/keys", Route::page_keys, ListenerKind::ops, Access::api, false},
}};

constexpr RouteEntry page_entry = {{}, Route::page, ListenerKind::ops, Access::anyone, false};

const RouteEntry* find_route(std::string_view path) {
  const auto* entry =
      std::find_if(route_table.begin(), route_table.end(), [path](const RouteEntry& e) { return e.path == path; });
  if (entry != route_table.end()) return entry;
  return is_page_path(path) ? &page_entry : nullptr;
}

constexpr Problem foreign_origin = {403, "ORIGIN_NOT_ALLOWED",
                                    "a browser may use the API only from this listener's own page, opened as "
                                    "localhost, by IP address, or by a name in ops.hosts"};

constexpr std::size_t max_body = std::size_t{64} * 1024;
constexpr std::size_t max_batch_body = std::size_t{4} << 20;

constexpr std::size_t body_limit_of(Route route) {
  if (route == Route::deconceal_batch) return max_batch_body;
  return route == Route::page_read ? max_page_body : max_body;
}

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
  report::append_problem(out, problem);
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

/// Finds the SUCI in the text that a user pasted. If there is none, `call.response` says why.
std::optional<finder::Paste> read_pasted(Call& call, std::string& body, ServedNetworks served) {
  if (const auto problem = read_suci_body(body, call.sucis)) {
    set_problem(call.response, *problem);
    return std::nullopt;
  }
  finder::Paste paste = finder::read_paste(call.sucis[0], served);
  if (!paste.fault) return paste;
  Problem problem = problem_for(*paste.fault);
  const std::string detail = concat("read as ", paste.recognised, ": ", problem.detail);
  if (!paste.recognised.empty()) problem.detail = detail;
  set_problem(call.response, problem);
  return std::nullopt;
}

void inspect(Call& call, std::string& body, const KeySet& keys) {
  const auto paste = read_pasted(call, body, keys.served());
  if (!paste) return;
  report::Inspection inspection;
  if (const auto fault = report::inspect_text(paste->suci, keys.served(), &keys, inspection))
    return set_problem(call.response, problem_for(*fault));
  call.response.set(200, json_type, report::inspection_json(inspection, *paste));
}

/// Without `keys`, the answer depends on the paste alone, and so reveals nothing of this service.
void read_for_page(Call& call, std::string& body, const KeySet* keys) {
  const ServedNetworks served = keys != nullptr ? keys->served() : ServedNetworks();
  if (const auto paste = read_pasted(call, body, served))
    call.response.set(200, json_type, report::reading_json(*paste, served, keys));
}

}  // namespace

void RequestHead::take(std::string_view name, std::string_view value) {
  if (name == ":method") {
    method = value;
  } else if (name == ":path") {
    path = value.substr(0, value.find('?'));
  } else if (name == "content-type") {
    content_type = value;
  } else if (name == "content-encoding") {
    content_encoding = value;
  } else if (name == "authorization") {
    authorization = value;
  } else if (name == ":authority" || name == "host") {
    host = value;
  } else if (name == "origin") {
    origin = value;
  }
}

void RequestHead::clear() {
  for (std::string* field : {&method, &path, &content_type, &content_encoding, &authorization, &host}) field->clear();
  origin.reset();
}

bool Router::admit_caller(Call& call, TokenVerifier* tokens, Caller& caller) const {
  const RequestHead& head = call.head;
  if (settings_.listener == ListenerKind::ops && head.origin &&
      !is_own_origin(*head.origin, head.host, settings_.hosts)) {
    set_problem(call.response, foreign_origin);
    log_refusal(call.response, caller);
    return false;
  }
  if (tokens == nullptr) return true;
  if (const auto refusal = tokens->check(head.authorization, std::time(nullptr), caller)) {
    refuse_token(call.response, *refusal, caller, head.host);
    return false;
  }
  call.subject = caller.last_token.grant.subject;
  return true;
}

bool Router::admit(Call& call, TokenVerifier* tokens, Caller& caller) const {
  const auto refuse = [&call](const Problem& problem) {
    set_problem(call.response, problem);
    return false;
  };
  const RouteEntry* entry = find_route(call.head.path);
  if (entry == nullptr) return refuse(not_found("no such path"));
  if (entry->access == Access::api && !settings_.api)
    return refuse(not_found("this listener serves the API only with ops.api: true"));
  if (entry->only_on && entry->only_on != settings_.listener)
    return refuse(not_found("this path is served by the ops listener"));
  if (entry->access != Access::anyone && !admit_caller(call, tokens, caller)) return false;
  if (const auto problem = check_method(*entry, call.head.method)) return refuse(*problem);
  if (const auto problem = entry->post ? check_content(call.head) : std::nullopt) return refuse(*problem);
  call.route = entry->route;
  call.body_limit = body_limit_of(entry->route);
  return true;
}

bool Router::start(Call& call, std::string& body, const KeySet& keys) const {
  Response& response = call.response;
  switch (call.route) {
    case Route::deconceal:
    case Route::deconceal_batch: return resolve_items(call, body, keys);
    case Route::inspect: inspect(call, body, keys); break;
    case Route::keys: response.set(200, json_type, report::keys_json(report::offered_keys(keys))); break;
    case Route::health: response.set(200, json_type, R"({"status":"ok"})"); break;
    case Route::readiness:
      if (const auto problem = settings_.why_not_ready()) {
        set_problem(response, *problem);
      } else {
        response.set(200, json_type, R"({"status":"ready"})");
      }
      break;
    case Route::metrics: response.set(200, "text/plain; version=0.0.4; charset=utf-8", settings_.metrics()); break;
    case Route::openapi: response.set(200, "application/yaml", openapi_text); break;
    case Route::page: serve_page(call.head.path, response); break;
    case Route::page_read: read_for_page(call, body, settings_.api ? &keys : nullptr); break;
    case Route::page_keys: serve_page_keys(keys, settings_.config_file, response); break;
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

}  // namespace sidf::server
