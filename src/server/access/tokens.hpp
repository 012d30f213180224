#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "server/access/caller.hpp"
#include "server/access/jwt.hpp"
#include "suci/crypto/hash.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::server {

/// What a token's claims must say.
struct TokenPolicy {
  /// sidf's own id. A token's audience is either this or `UDM`.
  std::string instance_id;
  /// free5GC's NRF leaves `aud` empty when the consumer names no instance.
  bool allow_empty_audience = false;
  /// The `iss` that a token must have. If this is empty, any will do.
  std::string issuer;
  /// Whether the token's `sub` must be an instance that the caller's certificate names.
  bool bind_to_certificate = false;
  /// The PLMNs that a token's `producerPlmnId` may name. If this is empty, any will do.
  std::vector<ServedNetwork> served;
  Scope scope = Scope::nudm_ueid;
};

/// Checks the NRF's access tokens (TS 33.501 13.4.1). It remembers tokens with a good signature, so that each signature
/// is checked once. Many threads may use one verifier at once.
class TokenVerifier {
 public:
  static constexpr std::size_t most_remembered = 4096;

  TokenVerifier(std::vector<JwtKey> keys, TokenPolicy policy);

  /// Judges the value of an Authorization header for this caller at the Unix time `now`. Returns nothing if the token
  /// is accepted, and `caller.last_token` then describes it.
  std::optional<TokenRefusal> check(std::string_view authorization, std::int64_t now, Caller& caller);

  /// How many tokens were not found among those remembered.
  std::uint64_t signatures_checked() const { return signatures_checked_; }

 private:
  std::optional<TokenRefusal> verify(std::string_view authorization, std::int64_t now, Caller& caller);
  std::optional<TokenRefusal> judge(const Caller& caller, std::int64_t now) const;
  std::optional<Grant> recall(const Sha256& fingerprint);
  void remember(const Sha256& fingerprint, const Grant& grant, std::int64_t now);

  std::vector<JwtKey> keys_;
  TokenPolicy policy_;
  /// Differs for each verifier of the process. See Caller::last_token.
  std::uint64_t serial_;
  std::atomic<std::uint64_t> signatures_checked_{0};
  /// Guards the tokens that are remembered, by their hash and by their time of expiry.
  std::mutex mutex_;
  std::map<Sha256, Grant> grants_;
  std::set<std::pair<std::int64_t, Sha256>> by_expiry_;
};

}  // namespace sidf::server
