#include "server/config/reload.hpp"

namespace sidf::server {

Reload plan_reload(const Config& running, const Config& fresh) {
  Reload reload{running, {}};
  Config& effective = reload.effective;
  const auto keep = [&](const char* name, const auto& old_value, const auto& new_value) {
    const bool same = old_value == new_value;
    if (!same) reload.needs_restart.emplace_back(name);
    return same;
  };
  // A section's content can be renewed, but it cannot come or go: a listener's protection never drops in a reload.
  const auto renew = [&](const char* name, auto& section, const auto& new_section) {
    if (keep(name, section.has_value(), new_section.has_value())) section = new_section;
  };
  const auto renew_tls = [&](const char* name, std::optional<TlsSettings>& tls,
                             const std::optional<TlsSettings>& new_tls) {
    if (!tls || !new_tls || keep(name, tls->ca.empty(), new_tls->ca.empty())) renew(name, tls, new_tls);
  };
  const auto renew_peer = [&](const char* name, PeerSettings& peer, const PeerSettings& new_peer) {
    if (keep(name, peer.origin, new_peer.origin)) peer.tls = new_peer.tls;
  };

  effective.keys = fresh.keys;
  effective.keys_from_free5gc = fresh.keys_from_free5gc;
  effective.warnings = fresh.warnings;
  effective.backend = fresh.backend;
  effective.allow_unauthenticated = fresh.allow_unauthenticated;
  effective.allow_test_keys = fresh.allow_test_keys;
  effective.reload_on_change = fresh.reload_on_change;
  effective.log.level = fresh.log.level;
  effective.log.identities = fresh.log.identities;

  if (keep("sbi", running.sbi.has_value(), fresh.sbi.has_value()) && running.sbi) {
    keep("sbi.listen", running.sbi->listen, fresh.sbi->listen);
    renew_tls("sbi.tls", effective.sbi->tls, fresh.sbi->tls);
    renew("sbi.oauth2", effective.sbi->oauth2, fresh.sbi->oauth2);
  }
  if (keep("ops", running.ops.has_value(), fresh.ops.has_value()) && running.ops) {
    keep("ops.listen", running.ops->listen, fresh.ops->listen);
    keep("ops.api", running.ops->api, fresh.ops->api);
    keep("ops.hosts", running.ops->hosts, fresh.ops->hosts);
  }
  if (keep("gateway", running.gateway.has_value(), fresh.gateway.has_value()) && running.gateway) {
    keep("gateway.listen", running.gateway->listen, fresh.gateway->listen);
    keep("gateway.timeout", running.gateway->timeout, fresh.gateway->timeout);
    renew_tls("gateway.tls", effective.gateway->tls, fresh.gateway->tls);
    renew("gateway.oauth2", effective.gateway->oauth2, fresh.gateway->oauth2);
    renew_peer("gateway.upstream", effective.gateway->upstream, fresh.gateway->upstream);
  }
  if (keep("nrf", running.nrf.has_value(), fresh.nrf.has_value()) && running.nrf) {
    keep("nrf.advertise", running.nrf->advertise, fresh.nrf->advertise);
    effective.nrf->allowed_nf_types = fresh.nrf->allowed_nf_types;
    renew_peer("nrf.uri", effective.nrf->peer, fresh.nrf->peer);
  }
  keep("instance_id", running.instance_id, fresh.instance_id);
  keep("audit", running.audit_file, fresh.audit_file);
  keep("threads", running.threads, fresh.threads);
  keep("limits", running.limits, fresh.limits);
  keep("drain_delay", running.drain_delay, fresh.drain_delay);
  keep("log.format", running.log.format, fresh.log.format);
  return reload;
}

}  // namespace sidf::server
