#include "server/daemon/preparation.hpp"

#include "base/errors.hpp"
#include "base/file.hpp"
#include "server/config/guards.hpp"
#include "suci/core/self_test.hpp"

namespace sidf::server {
namespace {

SharedTls load_tls(const std::string& field, const TlsSettings& settings, TlsContext::Role role, Snapshot& snapshot) {
  SharedTls tls = with_context(field, [&] { return std::make_shared<const TlsContext>(settings, role); });
  const auto list = [&](const char* name, const std::vector<Validity>& certificates) {
    for (std::size_t i = 0; i < certificates.size(); ++i)
      snapshot.certificates.push_back({field + name, i + 1, certificates[i]});
  };
  list(".cert", tls->own());
  list(role == TlsContext::Role::server ? ".client_ca" : ".ca", tls->authorities());
  return tls;
}

std::shared_ptr<TokenVerifier> load_verifier(const std::string& field, const OAuth2Settings& oauth2, Scope scope,
                                             const std::string& instance_id, Snapshot& snapshot) {
  std::vector<JwtKey> keys;
  for (const std::filesystem::path& file : oauth2.key_files) {
    const std::string place = concat(field, ": ", file.string());
    std::vector<std::string> left_out;
    for (JwtKey& key : with_context(place, [&] { return read_jwt_keys(read_file(file), left_out); })) {
      if (const auto& validity = key.validity())
        snapshot.certificates.push_back({field + ".public_key", keys.size() + 1, *validity});
      keys.push_back(std::move(key));
    }
    for (const std::string& warning : left_out) snapshot.warnings.push_back(concat(place, ": ", warning));
  }
  const ServedNetworks served = snapshot.keys->served();
  return std::make_shared<TokenVerifier>(std::move(keys), TokenPolicy{instance_id,
                                                                      oauth2.allow_empty_audience,
                                                                      oauth2.issuer,
                                                                      oauth2.bind_to_certificate,
                                                                      {served.begin(), served.end()},
                                                                      scope});
}

}  // namespace

Snapshot prepare_snapshot(const Config& config, const std::string& instance_id) {
  constexpr auto server = TlsContext::Role::server;
  constexpr auto client = TlsContext::Role::client;
  Snapshot snapshot{.keys = config.keys, .warnings = check_guards(config)};
  if (const auto& sbi = config.sbi) {
    if (sbi->tls) snapshot.sbi_tls = load_tls("sbi.tls", *sbi->tls, server, snapshot);
    if (sbi->oauth2)
      snapshot.tokens = load_verifier("sbi.oauth2", *sbi->oauth2, Scope::nudm_ueid, instance_id, snapshot);
  }
  if (const auto& gateway = config.gateway) {
    if (gateway->tls) snapshot.gateway_tls = load_tls("gateway.tls", *gateway->tls, server, snapshot);
    if (gateway->oauth2)
      snapshot.gateway_tokens =
          load_verifier("gateway.oauth2", *gateway->oauth2, Scope::nudm_ueau, instance_id, snapshot);
    if (gateway->upstream.origin.tls)
      snapshot.upstream_tls = load_tls("gateway.upstream_tls", gateway->upstream.tls, client, snapshot);
  }
  if (const auto& nrf = config.nrf) {
    // An http:// NRF needs a TLS context too, since it may redirect to https://.
    snapshot.nrf_tls = load_tls("nrf.tls", nrf->peer.tls, client, snapshot);
    snapshot.allowed_nf_types = nrf->allowed_nf_types;
  }
  run_self_test(config.backend);
  return snapshot;
}

}  // namespace sidf::server
