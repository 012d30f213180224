#include "server/config/guards.hpp"

#include "base/errors.hpp"
#include "base/file.hpp"
#include "suci/keys/published.hpp"

namespace sidf::server {
namespace {

struct Door {
  std::string name;
  SocketAddress address;
  bool deconceals;
  std::optional<TlsSettings> tls;
  std::optional<OAuth2Settings> oauth2;
  std::string_view remedy;

  bool is_mutual() const { return tls && !tls->ca.empty(); }
};

std::vector<Door> doors_of(const Config& config) {
  std::vector<Door> doors;
  const auto& sbi = config.sbi;
  if (sbi) doors.push_back({"sbi", sbi->listen, true, sbi->tls, sbi->oauth2, "set sbi.tls.client_ca or sbi.oauth2"});
  if (const auto& ops = config.ops) {
    doors.push_back({"ops", ops->listen, ops->api, std::nullopt, ops->api && sbi ? sbi->oauth2 : std::nullopt,
                     "turn ops.api off or set sbi.oauth2"});
  }
  if (const auto& gateway = config.gateway) {
    doors.push_back({"gateway", gateway->listen, true, gateway->tls, gateway->oauth2,
                     "set gateway.tls.client_ca or gateway.oauth2"});
  }
  return doors;
}

std::string ids_of_keys(const KeySet& keys, bool (*is_wanted)(ByteView public_key)) {
  std::vector<std::string> ids;
  for (const Key& key : keys.keys()) {
    if (is_wanted(key.private_key->public_key())) ids.push_back(key.id_text());
  }
  return join(ids, ", ");
}

void check_door(const Door& door, const Config& config, const std::string& test_keys,
                std::vector<std::string>& warnings) {
  if (door.oauth2 && door.oauth2->bind_to_certificate && !door.is_mutual()) {
    throw SetupError(door.name, ".oauth2.bind_to_certificate needs callers' certificates: set ", door.name,
                     ".tls.client_ca");
  }
  if (door.tls && others_can_read(door.tls->key))
    warnings.push_back(concat("other users can read the TLS key ", door.tls->key.string()));
  if (!door.deconceals || door.address.is_loopback()) return;
  const std::string listener = concat("the ", door.name, " listener on ", door.address.text());
  if (door.oauth2 && !door.tls)
    warnings.push_back(concat(listener, " has no TLS, so tokens and SUPIs cross the network in cleartext"));
  std::vector<std::string> refusals;
  if (!door.oauth2 && !door.is_mutual()) {
    const std::string danger = listener + " lets anyone who reaches it unmask subscribers";
    if (config.allow_unauthenticated) {
      warnings.push_back(danger);
    } else {
      refusals.push_back(concat(danger, ": ", door.remedy, ", or in a lab allow_unauthenticated: true"));
    }
  }
  if (!test_keys.empty() && !config.allow_test_keys) {
    refusals.push_back(concat(listener, " would serve published test keys (id ", test_keys,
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
  const std::vector<Door> doors = doors_of(config);
  for (std::size_t i = 0; i < doors.size(); ++i) {
    check_door(doors[i], config, guarded_keys, warnings);
    for (std::size_t j = 0; j < i; ++j) {
      if (doors[i].address.overlaps(doors[j].address))
        throw SetupError(doors[j].name, " and ", doors[i].name, " both listen on ", doors[i].address.text());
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
