#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "crypto/hash.hpp"

namespace sidf {

class JwtKey;

struct TokenRefusal {
  enum class Kind : std::uint8_t { missing, invalid, insufficient_scope };

  Kind kind;
  /// A literal, so it repeats nothing of the token.
  std::string_view reason;
};

struct TokenPolicy {
  std::string instance_id;
  /// free5GC's NRF leaves `aud` empty when the consumer names no instance.
  bool allow_empty_audience = false;
};

/// What a token with a right signature allows. Times are in Unix seconds.
struct Grant {
  std::int64_t not_before = 0;
  std::int64_t expires = 0;
  std::optional<TokenRefusal> refusal;
};

/// The last token of one connection, so that repeating it costs neither a hash nor a lock.
struct TokenMemo {
  std::uint64_t verifier = 0;
  std::string authorization;
  Grant grant;
};

/// Checks the NRF's access tokens (TS 33.501 13.4.1). Safe to use from many threads.
class TokenVerifier {
 public:
  static constexpr std::size_t most_remembered = 4096;

  /// Throws SetupError if `key` is no usable certificate or public key.
  TokenVerifier(ByteView key, TokenPolicy policy);
  ~TokenVerifier();

  /// Empty if the Authorization header's value opens the API at time `now`.
  std::optional<TokenRefusal> check(std::string_view authorization, std::int64_t now, TokenMemo& memo);

  std::uint64_t signatures_checked() const { return signatures_checked_; }

 private:
  std::optional<Grant> recall(const Sha256& fingerprint);
  void remember(const Sha256& fingerprint, const Grant& grant, std::int64_t now);

  std::unique_ptr<const JwtKey> key_;
  TokenPolicy policy_;
  std::uint64_t serial_;
  std::atomic<std::uint64_t> signatures_checked_{0};
  std::mutex mutex_;
  std::map<Sha256, Grant> grants_;
  std::set<std::pair<std::int64_t, Sha256>> by_expiry_;
};

}  // namespace sidf
