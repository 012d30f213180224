#include "server/config/guards.hpp"

#include "base/errors.hpp"
#include "base/file.hpp"
#include "suci/keys/published.hpp"

namespace sidf::server {
namespace {

/// What the guards need to know of one listener.
struct ListenerSetup {
  ListenerKind kind;
  SocketAddress address;
  bool deconceals;
  std::optional<TlsSettings> tls;
  std::optional<OAuth2Settings> oauth2;
  /// What to tell an operator who left the listener without authentication.
  std::string_view remedy;

  bool is_mutual() const { return tls && !tls->ca.empty(); }
};

std::vector<ListenerSetup> listeners_of(const Config& config) {
  std::vector<ListenerSetup> listeners;
  const auto& sbi = config.sbi;
  if (sbi)
    listeners.push_back(
        {ListenerKind::sbi, sbi->listen, true, sbi->tls, sbi->oauth2, "set sbi.tls.client_ca or sbi.oauth2"});
  if (const auto& ops = config.ops) {
    listeners.push_back({ListenerKind::ops, ops->listen, ops->api, std::nullopt,
                         ops->api && sbi ? sbi->oauth2 : std::nullopt, "turn ops.api off or set sbi.oauth2"});
  }
  if (const auto& gateway = config.gateway) {
    listeners.push_back({ListenerKind::gateway, gateway->listen, true, gateway->tls, gateway->oauth2,
                         "set gateway.tls.client_ca or gateway.oauth2"});
  }
  return listeners;
}

std::string ids_of_keys(const KeySet& keys, bool (*is_wanted)(ByteView public_key)) {
  std::vector<std::string> ids;
  for (const Key& key : keys.keys()) {
    if (is_wanted(key.private_key->public_key())) ids.push_back(key.id_text());
  }
  return join(ids, ", ");
}

void check_listener(const ListenerSetup& listener, const Config& config, const std::string& test_keys,
                    std::vector<std::string>& warnings) {
  if (listener.oauth2 && listener.oauth2->bind_to_certificate && !listener.is_mutual()) {
    throw SetupError(name_of(listener.kind), ".oauth2.bind_to_certificate needs callers' certificates: set ",
                     name_of(listener.kind), ".tls.client_ca");
  }
  if (listener.tls && others_can_read(listener.tls->key))
    warnings.push_back(concat("other users can read the TLS key ", listener.tls->key.string()));
  if (!listener.deconceals || listener.address.is_loopback()) return;
  const std::string where = concat("the ", name_of(listener.kind), " listener on ", listener.address.text());
  if (listener.oauth2 && !listener.tls)
    warnings.push_back(concat(where, " has no TLS, so tokens and SUPIs cross the network in cleartext"));
  std::vector<std::string> refusals;
  if (!listener.oauth2 && !listener.is_mutual()) {
    const std::string danger = where + " lets anyone who reaches it unmask subscribers";
    if (config.allow_unauthenticated) {
      warnings.push_back(danger);
    } else {
      refusals.push_back(concat(danger, ": ", listener.remedy, ", or in a lab allow_unauthenticated: true"));
    }
  }
  if (!test_keys.empty() && !config.allow_test_keys) {
    refusals.push_back(concat(where, " would serve published test keys (id ", test_keys,
                              "): make your own with sidf keygen, or in a lab set allow_test_keys: true"));
  }
  if (!refusals.empty()) throw SetupError(join(refusals, "; and "));
}

void warn_of_idle_keys(const KeySet& keys, std::vector<std::string>& warnings) {
  if (keys.keys().empty()) warnings.emplace_back("no keys are configured, so only the null scheme is served");
  for (const Key& key : keys.keys()) {
    if (!key.network || keys.served().empty() || is_listed(keys.served(), *key.network)) continue;
    warnings.push_back(
        concat("key ", key.id_text(), " is for ", network_name(*key.network), ", which is not in home_networks"));
  }
}

void warn_of_registration(const Config& config, std::vector<std::string>& warnings) {
  if (const auto& advertised = config.nrf->advertise;
      advertised && advertised->family() == AF_UNSPEC && !advertised->is_fully_qualified()) {
    warnings.push_back(
        concat("nrf.advertise: ", advertised->host,
               " is no FQDN as TS 29.510 defines it, so a strict NRF will refuse the profile: write an IP "
               "address, or a name with its domain and no underscore, such as sidf.core.example.com"));
  }
  if (config.keys_from_free5gc) {
    warnings.emplace_back(
        "nrf: registers sidf as a UDM, and free5GC's SMF takes the first UDM that the NRF lists whatever its services, "
        "so PDU sessions may fail: with free5GC, leave nrf out and use the gateway");
  }
}

}  // namespace

std::vector<std::string> check_guards(const Config& config) {
  if (config.ops && config.ops->api) {
    if (!config.sbi) throw SetupError("ops.api would serve the API, as a way round sbi: off: turn it off");
    if (config.sbi->tls)
      throw SetupError("ops.api would serve the API in cleartext, as a way round sbi.tls: turn it off");
  }
  std::vector<std::string> warnings = config.warnings;
  const std::string guarded_keys = ids_of_keys(*config.keys, is_guarded_key);
  const std::vector<ListenerSetup> listeners = listeners_of(config);
  for (std::size_t i = 0; i < listeners.size(); ++i) {
    check_listener(listeners[i], config, guarded_keys, warnings);
    for (std::size_t j = 0; j < i; ++j) {
      if (listeners[i].address.overlaps(listeners[j].address))
        throw SetupError(name_of(listeners[j].kind), " and ", name_of(listeners[i].kind), " both listen on ",
                         listeners[i].address.text());
    }
  }
  if (const std::string test_keys = ids_of_keys(*config.keys, is_published_key); !test_keys.empty()) {
    warnings.push_back(concat("PUBLIC TEST KEYS IN USE (id ", test_keys,
                              "): their private halves are published, so ANYONE can unmask their subscribers"));
  }
  if (config.log.identities) warnings.emplace_back("log.identities is on, so SUCIs and SUPIs go into the log");
  warn_of_idle_keys(*config.keys, warnings);
  if (config.nrf) warn_of_registration(config, warnings);
  return warnings;
}

}  // namespace sidf::server
