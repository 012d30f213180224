#include "server/access/tokens.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"

namespace sidf::server {
namespace {

constexpr std::size_t longest_token = 8192;
constexpr TokenRefusal token_missing = {TokenRefusal::Kind::missing, "a bearer token from the NRF is required"};

constexpr TokenRefusal token_invalid(std::string_view reason) { return {TokenRefusal::Kind::invalid, reason}; }

std::int64_t unix_seconds(const nlohmann::json& number) {
  return static_cast<std::int64_t>(std::clamp(number.get<double>(), -1e15, 1e15));
}

/// Empty unless it is a string.
std::string_view text_of(const nlohmann::json& value) {
  return value.is_string() ? std::string_view(value.get_ref<const std::string&>()) : "";
}

bool plmn_fits(nlohmann::json& plmn, ServedNetworks served) {
  if (plmn.is_null() || served.empty()) return true;
  return plmn.is_object() && is_listed(served, {std::string(text_of(plmn["mcc"])), std::string(text_of(plmn["mnc"]))});
}

bool audience_fits(const nlohmann::json& audience, const TokenPolicy& policy) {
  const auto is_ours = [&](const nlohmann::json& name) {
    return name == "UDM" || (name.is_string() && !policy.instance_id.empty() &&
                             equals_ignoring_case(name.get<std::string>(), policy.instance_id));
  };
  if (audience.is_array()) return std::any_of(audience.begin(), audience.end(), is_ours);
  return is_ours(audience) ||
         (policy.allow_empty_audience && audience.is_string() && audience.get<std::string>().empty());
}

std::optional<TokenRefusal> check_scope(const nlohmann::json& claim, Scope scope) {
  std::string_view names = text_of(claim);
  while (!names.empty()) {
    if (consume_until(names, ' ') == name_of(scope)) return std::nullopt;
  }
  return TokenRefusal{TokenRefusal::Kind::insufficient_scope, scope == Scope::nudm_ueid
                                                                  ? "the token's scope lacks nudm-ueid"
                                                                  : "the token's scope lacks nudm-ueau"};
}

Grant read_claims(const std::string& payload, const TokenPolicy& policy) {
  nlohmann::json claims = nlohmann::json::parse(payload, nullptr, false);
  if (!claims.is_object() || !claims["exp"].is_number())
    return {.refusal = token_invalid("the token has no expiry time")};
  Grant grant{.expires = unix_seconds(claims["exp"])};
  if (claims["nbf"].is_number()) grant.not_before = unix_seconds(claims["nbf"]);
  grant.subject = recordable(text_of(claims["sub"]));
  if (!policy.issuer.empty() && !equals_ignoring_case(text_of(claims["iss"]), policy.issuer)) {
    grant.refusal = token_invalid("the token was issued by another NRF");
  } else if (!plmn_fits(claims["producerPlmnId"], policy.served)) {
    grant.refusal = token_invalid("the token is for a PLMN that is not served here");
  } else if (!text_of(claims["producerNfSetId"]).empty() || !text_of(claims["producerNfServiceSetId"]).empty()) {
    grant.refusal = token_invalid("the token is for an NF set or service set, and this instance is in none");
  } else if (!audience_fits(claims["aud"], policy)) {
    grant.refusal = token_invalid("the token's audience is neither UDM nor this instance");
  } else {
    grant.refusal = check_scope(claims["scope"], policy.scope);
  }
  return grant;
}

std::uint64_t next_verifier_serial() {
  static std::atomic<std::uint64_t> last{0};
  return ++last;
}

}  // namespace

TokenVerifier::TokenVerifier(std::vector<JwtKey> keys, TokenPolicy policy)
    : keys_(std::move(keys)), policy_(std::move(policy)), serial_(next_verifier_serial()) {}

std::optional<TokenRefusal> TokenVerifier::check(std::string_view authorization, std::int64_t now, Caller& caller) {
  std::optional<TokenRefusal> refusal = verify(authorization, now, caller);
  if (refusal) refusal->scope = policy_.scope;
  return refusal;
}

std::optional<TokenRefusal> TokenVerifier::verify(std::string_view authorization, std::int64_t now, Caller& caller) {
  auto& memo = caller.last_token;
  if (memo.verifier == serial_ && memo.authorization == authorization) return judge(caller, now);
  std::string_view token = authorization;
  if (!consume_prefix(token, "Bearer ")) return token_missing;
  token = trim(token);
  if (token.size() > longest_token) return token_invalid("the token is longer than 8 KiB");

  const Sha256 fingerprint = sha256(as_bytes(token));
  std::optional<Grant> grant = recall(fingerprint);
  if (!grant) {
    ++signatures_checked_;
    std::string_view why_not;
    const auto payload = verified_payload(keys_, token, why_not);
    if (!payload) return token_invalid(why_not);
    grant = read_claims(*payload, policy_);
    remember(fingerprint, *grant, now);
  }
  memo = {serial_, std::string(authorization), std::move(*grant)};
  return judge(caller, now);
}

// A grant is shared between callers, so all that depends on the caller or the time is judged at each request.
std::optional<TokenRefusal> TokenVerifier::judge(const Caller& caller, std::int64_t now) const {
  const Grant& grant = caller.last_token.grant;
  if (grant.refusal && grant.refusal->kind == TokenRefusal::Kind::invalid) return grant.refusal;
  if (now >= grant.expires) return token_invalid("the token has expired");
  if (now < grant.not_before) return token_invalid("the token is not valid yet");
  const auto is_subject = [&](const std::string& instance) { return equals_ignoring_case(instance, grant.subject); };
  if (policy_.bind_to_certificate && std::none_of(caller.instance_ids.begin(), caller.instance_ids.end(), is_subject))
    return token_invalid("the token was issued to another instance than the caller's certificate names");
  return grant.refusal;
}

std::optional<Grant> TokenVerifier::recall(const Sha256& fingerprint) {
  const std::lock_guard lock(mutex_);
  const auto found = grants_.find(fingerprint);
  return found == grants_.end() ? std::nullopt : std::optional(found->second);
}

void TokenVerifier::remember(const Sha256& fingerprint, const Grant& grant, std::int64_t now) {
  if (now >= grant.expires) return;
  const std::lock_guard lock(mutex_);
  while (!by_expiry_.empty() && (by_expiry_.begin()->first <= now || by_expiry_.size() >= most_remembered)) {
    grants_.erase(by_expiry_.begin()->second);
    by_expiry_.erase(by_expiry_.begin());
  }
  grants_.emplace(fingerprint, grant);
  by_expiry_.emplace(grant.expires, fingerprint);
}

}  // namespace sidf::server
