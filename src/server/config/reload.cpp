#include "server/config/reload.hpp"

#include <set>
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"

namespace sidf::server {
namespace {

/// Two whole ML-KEM keys would not fit into a line of the log, so a long key is shown by its two ends.
std::string public_key_for_log(const Key& key) {
  constexpr std::size_t end_size = 16;
  const ByteView octets = key.private_key->public_key();
  if (octets.size() <= 65) return to_hex(octets);
  return concat(to_hex(octets.first(end_size)), "...", to_hex(octets.last(end_size)));
}

/// A SIM names its key by home network, scheme and id. This looks each such name up before and after the reload, so it
/// also notices a new key for one network that hides the old key for all networks.
std::vector<std::string> warnings_of_replaced_keys(const KeySet& before, const KeySet& after) {
  std::vector<std::string> warnings;
  std::set<std::pair<const Key*, const Key*>> told;
  const auto compare = [&](const Key& named, std::uint8_t id) {
    const HomeNetwork network = named.network.value_or(HomeNetwork());
    const Key* was = before.find(network, named.scheme_id, id);
    const Key* is = after.find(network, named.scheme_id, id);
    // A key with an id beside one with `id: any` is an ordinary addition: nothing says that a SIM uses that id yet.
    if (was == nullptr || is == nullptr || was->any_id != is->any_id) return;
    if (as_text(was->private_key->public_key()) == as_text(is->private_key->public_key())) return;
    if (!told.emplace(was, is).second) return;
    warnings.push_back(concat(
        "key ", is->id_text(), " of scheme ", is->profile->name, named.network ? " for " + network_name(network) : "",
        " is now another key, so every SIM that holds the old one is cut off: its public key was ",
        public_key_for_log(*was), " and is ", public_key_for_log(*is)));
  };
  for (const KeySet* keys : {&before, &after}) {
    for (const Key& key : keys->keys()) {
      if (key.network && !before.served().empty() && !is_listed(before.served(), *key.network)) continue;
      const unsigned last_id = key.any_id ? 255 : key.id;
      for (unsigned id = key.any_id ? 0 : key.id; id <= last_id; ++id) compare(key, static_cast<std::uint8_t>(id));
    }
  }
  return warnings;
}

}  // namespace

Reload plan_reload(const Config& running, const Config& fresh) {
  Reload reload{running, {}, warnings_of_replaced_keys(*running.keys, *fresh.keys)};
  Config& effective = reload.effective;
  // A setting that needs a restart keeps its old value. Returns whether the new one is the same.
  const auto keep = [&](const char* name, const auto& old_value, const auto& new_value) {
    const bool same = old_value == new_value;
    if (!same) reload.needs_restart.emplace_back(name);
    return same;
  };
  // A reload can change what is in a `tls` or `oauth2` section, but cannot add or remove the section, nor its
  // `client_ca`. So a slip in the file cannot take a running listener's protection away.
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
    keep("gateway.ping_interval", running.gateway->upstream.ping_interval, fresh.gateway->upstream.ping_interval);
    renew_tls("gateway.tls", effective.gateway->tls, fresh.gateway->tls);
    renew("gateway.oauth2", effective.gateway->oauth2, fresh.gateway->oauth2);
    renew_peer("gateway.upstream", effective.gateway->upstream, fresh.gateway->upstream);
  }
  if (keep("nrf", running.nrf.has_value(), fresh.nrf.has_value()) && running.nrf) {
    keep("nrf.advertise", running.nrf->advertise, fresh.nrf->advertise);
    keep("nrf.ping_interval", running.nrf->peer.ping_interval, fresh.nrf->peer.ping_interval);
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

void keep_restrictions(const Config& running, Reload& plan) {
  std::vector<std::string> kept;
  // Each of these settings is off when it is empty or false.
  const auto keep_on = [&]<typename Value>(std::string name, const Value& old_value, Value& new_value) {
    if (old_value == Value() || new_value != Value()) return;
    new_value = old_value;
    kept.push_back(std::move(name));
  };
  // plan_reload has made sure that both configurations have the same sections.
  const auto keep_on_listener = [&](ListenerKind kind, const auto& was, auto& is) {
    const std::string_view name = name_of(kind);
    if (was && was->tls) keep_on(concat(name, ".tls.client_names"), was->tls->client_names, is->tls->client_names);
    if (!was || !was->oauth2) return;
    keep_on(concat(name, ".oauth2.issuer"), was->oauth2->issuer, is->oauth2->issuer);
    keep_on(concat(name, ".oauth2.bind_to_certificate"), was->oauth2->bind_to_certificate,
            is->oauth2->bind_to_certificate);
  };
  keep_on_listener(ListenerKind::sbi, running.sbi, plan.effective.sbi);
  keep_on_listener(ListenerKind::gateway, running.gateway, plan.effective.gateway);
  keep_on("reload_on_change", running.reload_on_change, plan.effective.reload_on_change);
  if (kept.empty()) return;
  plan.warnings.push_back(concat("these settings stay as they were, in case the file is only half written: ",
                                 join(kept, ", "), "; SIGHUP would lift them"));
}

}  // namespace sidf::server
