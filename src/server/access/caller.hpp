#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/net/tls.hpp"

namespace sidf::server {

/// The service that a token must be for: nudm-ueid for sidf's own API, and nudm-ueau at the gateway.
enum class Scope : std::uint8_t { nudm_ueid, nudm_ueau };

/// The service's name, as a token's `scope` claim and the API's URI have it.
constexpr std::string_view name_of(Scope scope) { return scope == Scope::nudm_ueid ? "nudm-ueid" : "nudm-ueau"; }

struct TokenRefusal {
  enum class Kind : std::uint8_t { missing, invalid, insufficient_scope };

  Kind kind;
  /// Always a string literal, so it can go into answers and the log without repeating any of the token.
  std::string_view reason;
  Scope scope = Scope::nudm_ueid;
};

/// What a token with a good signature allows, apart from who shows it and when. Times are in Unix seconds.
struct Grant {
  std::int64_t not_before = 0;
  std::int64_t expires = 0;
  /// The `sub` claim, made printable: the instance that the token was issued to.
  std::string subject;
  /// Set if the claims rule the token out for every caller.
  std::optional<TokenRefusal> refusal;
};

/// Who is at the other end of one connection. All text in it is printable, and so safe to log.
struct Caller {
  Caller() = default;
  /// `ssl` is null in cleartext.
  Caller(const SocketAddress& peer, const SSL* ssl);

  std::string address;
  bool uses_tls = false;
  /// The main name in the caller's certificate, and the NF instance ids of its `urn:uuid:` names. Both are empty if the
  /// caller showed no certificate.
  std::string name;
  std::vector<std::string> instance_ids;

  /// The caller's last token with a good signature. A caller repeats its token in every request, and finding it here
  /// costs neither a hash nor a lock.
  struct {
    /// The serial number of the verifier that checked it. A reload makes a new verifier, which checks it again.
    std::uint64_t verifier = 0;
    std::string authorization;
    Grant grant;
  } last_token;
};

/// Makes text that a caller chose fit for the log and the audit trail: at most 256 octets of it, made printable.
std::string recordable(std::string_view text);

}  // namespace sidf::server
