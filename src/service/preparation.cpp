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

std::shared_ptr<TokenVerifier> token_verifier(std::string_view field, const std::optional<OAuth2Settings>& oauth2,
                                              Scope scope, const std::string& instance_id, Snapshot& snapshot) {
  if (!oauth2) return nullptr;
  std::vector<JwtKey> keys;
  for (const std::filesystem::path& file : oauth2->key_files) {
    const std::string place = concat(field, ": ", file.string());
    std::vector<std::string> left_out;
    for (JwtKey& key : with_context(place, [&] { return read_jwt_keys(read_file(file), left_out); }))
      keys.push_back(std::move(key));
    for (const std::string& warning : left_out) snapshot.warnings.push_back(concat(place, ": ", warning));
  }
  const ServedNetworks served = snapshot.keys->served();
  return std::make_shared<TokenVerifier>(std::move(keys), TokenPolicy{instance_id,
                                                                      oauth2->allow_empty_audience,
                                                                      oauth2->issuer,
                                                                      oauth2->bind_to_certificate,
                                                                      {served.begin(), served.end()},
                                                                      scope});
}

}  // namespace

Snapshot prepare_snapshot(const Config& config, const std::string& instance_id) {
  Snapshot snapshot{.keys = config.keys, .warnings = check_guards(config)};
  if (config.sbi) {
    snapshot.sbi_tls = server_tls("sbi.tls", config.sbi->tls);
    snapshot.tokens = token_verifier("sbi.oauth2", config.sbi->oauth2, Scope::nudm_ueid, instance_id, snapshot);
  }
  if (config.gateway) {
    snapshot.gateway_tls = server_tls("gateway.tls", config.gateway->tls);
    snapshot.gateway_tokens =
        token_verifier("gateway.oauth2", config.gateway->oauth2, Scope::nudm_ueau, instance_id, snapshot);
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
