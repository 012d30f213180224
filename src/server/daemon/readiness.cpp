#include "server/daemon/readiness.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace sidf::server {
namespace {

constexpr Problem not_ready(std::string_view cause, std::string_view detail) {
  return {503, cause, detail, {}, "retry-after", "1"};
}

/// A service without any key is taken to be meant for the null scheme.
bool can_open_a_suci(const KeySet& keys) {
  if (keys.keys().empty()) return !keys.refused().null_scheme;
  return std::any_of(keys.keys().begin(), keys.keys().end(),
                     [](const Key& key) { return key.private_key->available(); });
}

/// A listener needs its own certificate to be valid, and with mutual TLS at least one CA. The rest of its own chain is
/// not judged, since a caller may know another path to the root.
bool can_shake_hands(const SharedTls& listener, std::time_t now) {
  if (!listener) return true;
  const auto is_valid = [now](const Validity& validity) { return validity.covers(now); };
  const std::vector<Validity>& authorities = listener->authorities();
  return is_valid(listener->own().front()) &&
         (authorities.empty() || std::any_of(authorities.begin(), authorities.end(), is_valid));
}

std::string utc_text(std::time_t time) {
  std::tm parts{};
  std::array<char, 32> buffer{};
  return {buffer.data(), std::strftime(buffer.data(), buffer.size(), "%FT%TZ", gmtime_r(&time, &parts))};
}

/// Says how a certificate is invalid or about to expire. The text is empty if all is well.
std::string describe_lapse(const Validity& validity, std::time_t now) {
  constexpr std::time_t day = 86400;
  // The Prometheus alert SidfCertificateExpiring gives the same notice.
  constexpr std::time_t notice = 14 * day;
  const auto days = [](std::time_t seconds) {
    return seconds < day ? "under a day" : concat(seconds / day, seconds < 2 * day ? " day" : " days");
  };
  if (now >= validity.until)
    return concat("expired at ", utc_text(validity.until), ", ", days(now - validity.until), " ago");
  if (now < validity.from) return concat("is not valid until ", utc_text(validity.from));
  if (validity.until - now >= notice) return "";
  return concat("expires at ", utc_text(validity.until), ", in ", days(validity.until - now));
}

}  // namespace

std::optional<Problem> why_not_ready(bool draining, const Snapshot& snapshot, const AuditTrail* audit,
                                     std::time_t now) {
  if (draining) return not_ready("NF_SERVICE_FAILOVER", "the service is draining");
  if (audit != nullptr && !audit->writable()) return audit_unwritable;
  if (!can_open_a_suci(*snapshot.keys)) return not_ready("SYSTEM_FAILURE", "no key is usable");
  if (!can_shake_hands(snapshot.sbi_tls, now) || !can_shake_hands(snapshot.gateway_tls, now))
    return not_ready("SYSTEM_FAILURE", "a listener's certificate, or its client_ca, has expired or is not valid yet");
  return std::nullopt;
}

std::vector<std::string> expiry_warnings(const Snapshot& snapshot, std::time_t now) {
  std::vector<std::string> warnings;
  for (const CertificateInUse& certificate : snapshot.certificates) {
    const std::string lapse = describe_lapse(certificate.validity, now);
    if (lapse.empty()) continue;
    const std::string& name = certificate.validity.common_name;
    warnings.push_back(concat(certificate.use, ": certificate ", certificate.position,
                              name.empty() ? "" : concat(" (", printable(name), ")"), " ", lapse));
  }
  return warnings;
}

}  // namespace sidf::server
