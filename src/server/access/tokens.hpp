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

struct TokenPolicy {
  std::string instance_id;
  /// free5GC's NRF leaves `aud` empty when the consumer names no instance.
  bool allow_empty_audience = false;
  /// Empty means any.
  std::string issuer;
  /// The subject must be an instance that the caller's certificate names.
  bool bind_to_certificate = false;
  /// The PLMNs that a token may be meant for. Empty means any.
  std::vector<ServedNetwork> served;
  Scope scope = Scope::nudm_ueid;
};

/// Checks the NRF's access tokens (TS 33.501 13.4.1). Safe to use from many threads.
class TokenVerifier {
 public:
  static constexpr std::size_t most_remembered = 4096;

  TokenVerifier(std::vector<JwtKey> keys, TokenPolicy policy);

  /// Empty if the Authorization header's value opens the policy's scope to this caller at time `now`. The token is then
  /// its last_token.
  std::optional<TokenRefusal> check(std::string_view authorization, std::int64_t now, Caller& caller);

  std::uint64_t signatures_checked() const { return signatures_checked_; }

 private:
  std::optional<TokenRefusal> verify(std::string_view authorization, std::int64_t now, Caller& caller);
  std::optional<TokenRefusal> judge(const Caller& caller, std::int64_t now) const;
  std::optional<Grant> recall(const Sha256& fingerprint);
  void remember(const Sha256& fingerprint, const Grant& grant, std::int64_t now);

  std::vector<JwtKey> keys_;
  TokenPolicy policy_;
  std::uint64_t serial_;
  std::atomic<std::uint64_t> signatures_checked_{0};
  std::mutex mutex_;
  std::map<Sha256, Grant> grants_;
  std::set<std::pair<std::int64_t, Sha256>> by_expiry_;
};

}  // namespace sidf::server
