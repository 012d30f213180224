#include "server/gateway/rewriting.hpp"

#include <algorithm>
#include <array>

#include "base/hex.hpp"
#include "base/json_text.hpp"
#include "base/text.hpp"
#include "server/http/percent_coding.hpp"
#include "server/sbi/request_body.hpp"

namespace sidf::server {
namespace {

constexpr auto headers_to_act_on = std::to_array<std::string_view>(
    {"3gpp-sbi-lci", "3gpp-sbi-oci", "3gpp-sbi-producer-id", "3gpp-sbi-response-info", "3gpp-sbi-target-nf-id",
     "accept", "accept-encoding", "allow", "cache-control", "retry-after", "server", "via"});

bool starts_with_uuid(std::string_view text) {
  constexpr std::string_view form = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
  return text.size() >= form.size() && std::equal(form.begin(), form.end(), text.begin(), [](char wanted, char c) {
           return wanted == '-' ? c == '-' : hex_value(c) >= 0;
         });
}

/// Whether text has the shape of anyone's SUPI in it: an MSIN's digits in a row, or the `@` of a NAI.
bool may_name_subscriber(std::string_view text) {
  constexpr std::size_t shortest_msin = 8;
  constexpr std::size_t uuid_size = 36;
  const std::string plain = percent_decoded(percent_decoded(text));
  std::size_t digits = 0;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    digits = is_digit(plain[i]) ? digits + 1 : 0;
    if (plain[i] == '@' || digits == shortest_msin) return true;
    if (starts_with_uuid(std::string_view(plain).substr(i))) i += uuid_size - 1;
  }
  return false;
}

bool is_cause(std::string_view text) {
  return !text.empty() && text.size() <= 64 &&
         std::all_of(text.begin(), text.end(), [](char c) { return is_alphanumeric(c) || c == '_' || c == ' '; });
}

/// The scheme, and those parameters of RFC 6750 that are meant for a program.
std::string bare_challenge(std::string_view challenge) {
  const std::string_view scheme = consume_until(challenge, ' ');
  std::vector<std::string> kept;
  while (!challenge.empty()) {
    const std::string_view parameter = trim(consume_until(challenge, ','));
    std::string_view value = parameter;
    const bool wanted =
        consume_prefix(value, "realm=") || consume_prefix(value, "error=") || consume_prefix(value, "scope=");
    const bool whole = std::count(value.begin(), value.end(), '"') % 2 == 0;
    if (wanted && whole && !may_name_subscriber(value)) kept.emplace_back(parameter);
  }
  return concat(scheme, kept.empty() ? "" : " ", join(kept, ", "));
}

/// The same place with the caller's SUCI as the subscriber. Empty if that cannot be made safe.
std::string location_for(std::string_view location, const UeauPath& path) {
  constexpr std::string_view api = "/nudm-ueau/";
  const std::string_view route = location.substr(0, location.find('?'));
  const std::size_t root = route.find(api);
  const std::size_t slash = root == std::string_view::npos ? root : route.find('/', root + api.size());
  if (slash == std::string_view::npos) return std::string(may_name_subscriber(location) ? "" : location);
  const std::string_view start = location.substr(0, slash + 1);
  const std::string_view rest = location.substr(std::min(route.find('/', start.size()), route.size()));
  if (may_name_subscriber(start)) return {};
  return concat(start, percent_encoded(path.suci, "@"), may_name_subscriber(rest) ? path.rest : rest);
}

/// Empty if the header is withheld.
std::string value_to_pass(const Header& header, int status, const UeauPath& path) {
  if (header.name == "location") return location_for(header.value, path);
  // Another answer's ETag may be a hash of a text with the SUPI in it.
  const bool needed = std::count(headers_to_act_on.begin(), headers_to_act_on.end(), header.name) != 0 ||
                      (header.name == "etag" && status == 304);
  const std::string value = header.name == "www-authenticate" ? bare_challenge(header.value)
                            : needed                          ? header.value
                                                              : "";
  return may_name_subscriber(value) ? "" : value;
}

/// A ProblemDetails, which will also do as a RedirectResponse.
std::string refusal_body(int status, std::string_view udms_body) {
  constexpr std::size_t longest_uri = 1024;
  const bool redirected = status < 400;
  std::string body = concat(R"({"status":)", status);
  std::vector<std::string> taken;
  visit_members(udms_body, [&](std::string_view name, std::string_view value) {
    const bool is_target = redirected && (name == "targetScp" || name == "targetSepp") && value.size() <= longest_uri;
    if (!(is_target || (name == "cause" && is_cause(value))) || may_name_subscriber(value) ||
        std::count(taken.begin(), taken.end(), name) != 0)
      return;
    body += concat(",\"", taken.emplace_back(name), "\":");
    append_json_string(body, value);
  });
  return concat(body, R"(,"detail":"the UDM )", redirected ? "redirected" : "refused",
                R"( the request; its own words are withheld, since they may hold the SUPI"})");
}

}  // namespace

void rewrite_request(Message& request, const UeauPath& path, std::string_view supi) {
  for (Header& header : request.headers) {
    if (header.name == ":path") header.value = path.with_identity(supi);
    if (header.name == "accept-encoding") header.value = "identity";
  }
}

bool complete_result(Message& answer, std::string_view supi) {
  bool is_result = false;
  bool has_supi = false;
  const bool is_object = visit_members(answer.body, [&](std::string_view name, std::string_view value) {
    // The one member that each result of TS 29.503 must have: `authInd` for an FN-RG, and else `authType`.
    is_result = is_result || (name == "authType" && !value.empty()) || name == "authInd";
    has_supi = has_supi || name == "supi";
  });
  if (!is_object || !is_result) return false;
  if (has_supi) return true;
  std::string member = R"(,"supi":)";
  append_json_string(member, supi);
  answer.body.insert(answer.body.rfind('}'), member);
  if (std::string* length = answer.find("content-length")) *length = std::to_string(answer.body.size());
  return true;
}

Message reworded_refusal(int status, const Message& answer, const UeauPath& path) {
  Message refusal{{{":status", std::to_string(status)}}};
  for (const Header& header : answer.headers) {
    if (const std::string value = value_to_pass(header, status, path); !value.empty())
      refusal.headers.emplace_back(HeaderView{header.name, value, header.never_indexed});
  }
  if (status == 304) return refusal;
  refusal.body = refusal_body(status, answer.body);
  refusal.headers.emplace_back("content-type", status < 400 ? "application/json" : "application/problem+json");
  refusal.headers.emplace_back("content-length", std::to_string(refusal.body.size()));
  return refusal;
}

}  // namespace sidf::server
