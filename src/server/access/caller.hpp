#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/net/tls.hpp"

namespace sidf::server {

/// The service that a token must be for: the API's, or the one that the gateway stands before.
enum class Scope : std::uint8_t { nudm_ueid, nudm_ueau };

/// The service's name, as a token's `scope` claim and the API's URI have it.
constexpr std::string_view name_of(Scope scope) { return scope == Scope::nudm_ueid ? "nudm-ueid" : "nudm-ueau"; }

struct TokenRefusal {
  enum class Kind : std::uint8_t { missing, invalid, insufficient_scope };

  Kind kind;
  /// A literal, so it repeats nothing of the token.
  std::string_view reason;
  Scope scope = Scope::nudm_ueid;
};

/// What a token with a right signature allows, whoever shows it. Times are in Unix seconds.
struct Grant {
  std::int64_t not_before = 0;
  std::int64_t expires = 0;
  /// The instance that it was issued to, made printable.
  std::string subject;
  std::optional<TokenRefusal> refusal;
};

/// Who is at the other end of one connection. Its text is printable.
struct Caller {
  Caller() = default;
  /// `ssl` is null in cleartext.
  Caller(const SocketAddress& peer, const SSL* ssl);

  std::string address;
  bool uses_tls = false;
  /// These two come from its certificate, if it showed one.
  std::string name;
  std::vector<std::string> instance_ids;

  /// Its last token, so that repeating it costs neither a hash nor a lock.
  struct {
    std::uint64_t verifier = 0;
    std::string authorization;
    Grant grant;
  } last_token;
};

/// Text that a caller chose, cut to a length that a record can afford, and made printable.
std::string recordable(std::string_view text);

}  // namespace sidf::server
