#include "service/preparation.hpp"

#include "base/errors.hpp"
#include "base/file.hpp"
#include "config/guards.hpp"
#include "core/self_test.hpp"

namespace sidf {
namespace {

SharedTls server_tls(std::string_view field, const std::optional<TlsSettings>& settings) {
  if (!settings) return nullptr;
  return with_context(field, [&] { return std::make_shared<const TlsContext>(*settings, TlsContext::Role::server); });
}

SharedTls client_tls(std::string_view field, const PeerSettings& peer) {
  return with_context(field, [&] { return std::make_shared<const TlsContext>(peer.tls, TlsContext::Role::client); });
}

}  // namespace

Snapshot prepare_snapshot(const Config& config, const std::string& instance_id) {
  Snapshot snapshot{.keys = config.keys, .warnings = check_guards(config)};
  snapshot.sbi_tls = server_tls("sbi.tls", config.sbi.tls);
  if (const auto& oauth2 = config.sbi.oauth2) {
    const ServedNetworks served = config.keys->served();
    snapshot.tokens = with_context("sbi.oauth2: " + oauth2->public_key.string(), [&] {
      return std::make_shared<TokenVerifier>(read_file(oauth2->public_key),
                                             TokenPolicy{instance_id,
                                                         oauth2->allow_empty_audience,
                                                         oauth2->issuer,
                                                         oauth2->bind_to_certificate,
                                                         {served.begin(), served.end()}});
    });
  }
  if (config.gateway) {
    snapshot.gateway_tls = server_tls("gateway.tls", config.gateway->tls);
    if (config.gateway->upstream.origin.tls)
      snapshot.upstream_tls = client_tls("gateway.upstream_tls", config.gateway->upstream);
  }
  if (config.nrf) {
    snapshot.nrf_tls = client_tls("nrf.tls", config.nrf->peer);  // also for http, which may redirect to https
    snapshot.allowed_nf_types = config.nrf->allowed_nf_types;
  }
  run_self_test(config.backend);
  return snapshot;
}

}  // namespace sidf
