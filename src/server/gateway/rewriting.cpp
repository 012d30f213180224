#include "server/gateway/rewriting.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <optional>
#include <vector>

#include "base/hex.hpp"
#include "base/json_text.hpp"
#include "base/text.hpp"
#include "server/http/percent_coding.hpp"
#include "server/sbi/request_body.hpp"

namespace sidf::server {
namespace {

constexpr auto headers_to_act_on = std::to_array<std::string_view>(
    {"3gpp-sbi-binding", "3gpp-sbi-lci", "3gpp-sbi-nf-peer-info", "3gpp-sbi-oci", "3gpp-sbi-producer-id",
     "3gpp-sbi-response-info", "3gpp-sbi-target-apiroot", "3gpp-sbi-target-nf-group-id", "3gpp-sbi-target-nf-id",
     "accept", "accept-encoding", "allow", "cache-control", "retry-after", "server", "via"});

/// Removes a UUID from the start of `text`, if there is one.
bool consume_uuid(std::string_view& text) {
  constexpr std::string_view form = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
  const auto fits = [](char wanted, char c) { return wanted == '-' ? c == '-' : hex_value(c) >= 0; };
  if (text.size() < form.size() || !std::equal(form.begin(), form.end(), text.begin(), fits)) return false;
  text.remove_prefix(form.size());
  return true;
}

/// Removes a URI's scheme, host and port from the start of `text`: `https://udm:443/a` becomes `/a`.
bool consume_origin(std::string_view& text) {
  if (!consume_prefix(text, "http://") && !consume_prefix(text, "https://")) return false;
  while (!text.empty() && (is_alphanumeric(text[0]) || starts_with_any(text, ".-_:[]"))) text.remove_prefix(1);
  return true;
}

/// The filter for every value that is copied from the UDM. It says whether the text holds what could be a SUPI: eight
/// digits in a row, as in an MSIN, or the `@` of a NAI. Digits do not count in a UUID, or in the host of a URI such as
/// `http://udm-20260115.example.com`. Escapes are undone twice, since a path that is quoted in a query has both.
bool may_name_subscriber(std::string_view text) {
  constexpr std::size_t shortest_msin = 8;
  const std::string plain = percent_decoded(percent_decoded(text));
  std::size_t digits = 0;
  for (std::string_view rest = plain; !rest.empty();) {
    digits = is_digit(rest[0]) ? digits + 1 : 0;
    if (rest[0] == '@' || digits == shortest_msin) return true;
    if (!consume_uuid(rest) && !consume_origin(rest)) rest.remove_prefix(1);
  }
  return false;
}

/// Keeps a challenge's scheme, and those parameters of RFC 6750 that are meant for a program. For example,
/// `Bearer error="invalid_token", error_description="not bob"` becomes `Bearer error="invalid_token"`.
std::string bare_challenge(std::string_view challenge) {
  const std::string_view scheme = challenge.substr(0, challenge.find_first_of(" \t"));
  challenge.remove_prefix(scheme.size());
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

/// Builds the caller's own request anew under the apiRoot that the UDM redirects to, so that
/// `http://other/core/nudm-ueau/v1/imsi-...` becomes `http://other/core/nudm-ueau/v1/suci-...`. The result is empty
/// for any other place, such as `/login?next=...`, which may hold the SUPI in a form that no filter knows.
std::string location_for(std::string_view location, const UeauPath& path) {
  const std::size_t api = location.substr(0, location.find_first_of("?#")).find("/nudm-ueau/");
  if (api == std::string_view::npos) return {};
  const std::string_view api_root = location.substr(0, api);
  std::string_view prefix = api_root;
  consume_origin(prefix);
  if (!reads_one_way(prefix) || may_name_subscriber(prefix)) return {};
  return concat(api_root, path.as_sent);
}

/// The result is empty if the header is withheld.
std::string value_to_pass(const Header& header, int status, const UeauPath& path) {
  if (header.name == "location") return location_for(header.value, path);
  // Only a 304 needs its ETag. That of another answer may be a hash of a text with the SUPI in it.
  const bool needed = std::count(headers_to_act_on.begin(), headers_to_act_on.end(), header.name) != 0 ||
                      (header.name == "etag" && status == 304);
  const std::string value = header.name == "www-authenticate" ? bare_challenge(header.value)
                            : needed                          ? header.value
                                                              : "";
  return may_name_subscriber(value) ? "" : value;
}

bool is_harmless_text(const nlohmann::json& value) {
  constexpr std::size_t longest = 1024;
  const auto* text = value.get_ptr<const std::string*>();
  return text != nullptr && text->size() <= longest && !may_name_subscriber(*text);
}

/// A code is a short text such as `USER_NOT_FOUND`, `invalid_scope` or `1.2.0-alpha.1`.
bool is_harmless_code(const nlohmann::json& value) {
  if (!is_harmless_text(value)) return false;
  const auto& text = value.get_ref<const std::string&>();
  return !text.empty() && text.size() <= 64 && std::all_of(text.begin(), text.end(), [](char c) {
    return is_alphanumeric(c) || std::string_view("_ .-+").find(c) != std::string_view::npos;
  });
}

/// Builds a ProblemDetails, which also serves as a RedirectResponse (both TS 29.571).
std::string refusal_body(int status, std::string_view udms_body) {
  using nlohmann::json;
  // The tree of a body takes many times its size, and no real error is larger than this.
  constexpr std::size_t largest_read = std::size_t{64} << 10;
  json theirs = udms_body.size() <= largest_read ? json::parse(udms_body, nullptr, false) : json();
  if (!theirs.is_object()) theirs = json::object();

  const bool redirected = status < 400;
  std::string body = concat(R"({"status":)", status);
  const auto add = [&body](std::string_view name, const json& value) {
    body += concat(",\"", name, "\":", value.dump());
  };
  if (is_harmless_code(theirs["cause"])) add("cause", theirs["cause"]);
  for (const char* target : {"targetScp", "targetSepp"}) {
    if (redirected && is_harmless_text(theirs[target])) add(target, theirs[target]);
  }
  if (const json& versions = theirs["supportedApiVersions"];
      versions.is_array() && !versions.empty() && std::all_of(versions.begin(), versions.end(), is_harmless_code))
    add("supportedApiVersions", versions);
  if (json& token = theirs["accessTokenError"]; token.is_object() && is_harmless_code(token["error"]))
    add("accessTokenError", json::object({{"error", token["error"]}}));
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

bool complete_result(Message& answer, std::string_view supi, std::string_view routing_indicator) {
  bool is_result = false;
  bool has_akma = false;
  std::optional<bool> supi_is_empty;
  const bool is_object = visit_members(answer.body, [&](std::string_view name, std::string_view value) {
    // Each result of TS 29.503 has one member that it must have: `authInd` for an FN-RG, and `authType` otherwise.
    is_result = is_result || (name == "authType" && !value.empty()) || name == "authInd";
    has_akma = has_akma || name == "akmaInd";
    if (name == "supi") supi_is_empty = value.empty();
  });
  if (!is_object || !is_result) return false;
  // Nearly every result only lacks `supi`, which can be added without building a tree.
  if (!supi_is_empty.has_value()) {
    std::string member = R"(,"supi":)";
    append_json_string(member, supi);
    answer.body.insert(answer.body.rfind('}'), member);
  }
  // Some UDMs write `"akmaInd":false` into every result, and the search for "true" spares those the tree too.
  const bool replaces_supi = supi_is_empty.value_or(false);
  if (replaces_supi || (has_akma && answer.body.find("true") != std::string::npos)) {
    auto result = nlohmann::json::parse(answer.body);
    if (replaces_supi) result["supi"] = supi;
    if (result.value("akmaInd", nlohmann::json()) == true) result["routingId"] = routing_indicator;
    answer.body = result.dump();
  }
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
