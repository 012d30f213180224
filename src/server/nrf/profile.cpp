#include "server/nrf/profile.hpp"

#include <nlohmann/json.hpp>
#include <set>

#include "base/hex.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf::server {
namespace {

using nlohmann::json;

/// Knows the ids of the keys that serve each home network.
class KeyIds {
 public:
  explicit KeyIds(const KeySet& keys) {
    for (const Key& key : keys.keys()) {
      for (std::set<unsigned>* ids :
           {&of_all_keys_, key.network ? &for_one_network_[*key.network] : &for_all_networks_})
        ids->insert(key.any_id ? any_id : key.id);
    }
  }

  /// A null `served` stands for every network. The result is empty if one of the keys takes any id, since a list of
  /// ids would then wrongly leave SUCIs out.
  std::set<unsigned> serving(const ServedNetwork* served) const {
    std::set<unsigned> ids = served != nullptr ? for_all_networks_ : of_all_keys_;
    const auto own = served != nullptr ? for_one_network_.find(served->network) : for_one_network_.end();
    if (own != for_one_network_.end()) ids.insert(own->second.begin(), own->second.end());
    return ids.contains(any_id) ? std::set<unsigned>() : ids;
  }

 private:
  static constexpr unsigned any_id = 256;

  std::set<unsigned> of_all_keys_;
  std::set<unsigned> for_all_networks_;
  ByNetwork<std::set<unsigned>> for_one_network_;
};

/// The lists of a SuciInfo may be absent, but not empty.
json suci_info(const KeyIds& ids, const ServedNetwork* served) {
  json info = json::object();
  if (served != nullptr && !served->routing_indicators.empty()) info["routingInds"] = served->routing_indicators;
  if (const auto key_ids = ids.serving(served); !key_ids.empty()) info["hNwPubKeyIds"] = key_ids;
  return info;
}

void add_networks(const KeySet& keys, json& profile) {
  const KeyIds ids(keys);
  std::set<json> infos;
  std::set<json> plmns;
  std::set<std::string> indicators;
  bool any_indicator = keys.served().empty();
  if (any_indicator) infos.insert(suci_info(ids, nullptr));
  for (const ServedNetwork& served : keys.served()) {
    infos.insert(suci_info(ids, &served));
    if (served.network.realm.empty()) plmns.insert(json{{"mcc", served.network.mcc}, {"mnc", served.network.mnc}});
    indicators.insert(served.routing_indicators.begin(), served.routing_indicators.end());
    any_indicator = any_indicator || served.routing_indicators.empty();
  }
  infos.erase(json::object());
  if (!infos.empty()) profile["udmInfo"]["suciInfos"] = infos;
  if (!any_indicator) profile["udmInfo"]["routingIndicators"] = indicators;
  if (!plmns.empty()) profile["plmnList"] = plmns;
}

}  // namespace

std::string random_uuid() {
  SecretBytes octets = random_secret(16);
  octets[6] = static_cast<std::uint8_t>((octets[6] & 0x0f) | 0x40);  // version 4
  octets[8] = static_cast<std::uint8_t>((octets[8] & 0x3f) | 0x80);
  std::string uuid = to_hex(octets);
  for (const std::size_t hyphen : {8U, 13U, 18U, 23U}) uuid.insert(hyphen, 1, '-');
  return uuid;
}

std::string nf_profile_json(const std::string& instance_id, std::string_view status, const Origin& service,
                            const KeySet& keys, const std::vector<std::string>& allowed_nf_types) {
  json profile = {{"nfInstanceId", instance_id}, {"nfType", "UDM"}, {"nfStatus", status}};
  json offer = {{"serviceInstanceId", instance_id},
                {"serviceName", "nudm-ueid"},
                {"scheme", service.scheme()},
                {"nfServiceStatus", status}};
  profile["allowedNfTypes"] = offer["allowedNfTypes"] = allowed_nf_types;
  offer["versions"].push_back({{"apiVersionInUri", "v1"}, {"apiFullVersion", "1.0.0"}});
  json endpoint = {{"transport", "TCP"}, {"port", service.server.port}};
  const HostPort address = service.server.canonical();
  const std::string& host = address.host;
  if (const int family = address.family(); family == AF_UNSPEC) {
    profile["fqdn"] = offer["fqdn"] = host;
  } else {
    profile[family == AF_INET ? "ipv4Addresses" : "ipv6Addresses"].push_back(host);
    endpoint[family == AF_INET ? "ipv4Address" : "ipv6Address"] = host;
  }
  offer["ipEndPoints"].push_back(endpoint);
  // Release 16 replaced the array by the map; NRFs of both kinds are in use.
  profile["nfServices"].push_back(offer);
  profile["nfServiceList"][instance_id] = offer;
  add_networks(keys, profile);
  return profile.dump();
}

std::optional<Duration> heartbeat_interval_in(std::string_view profile) {
  const json parsed = json::parse(profile, nullptr, false);
  const auto timer = parsed.find("heartBeatTimer");
  if (timer == parsed.end() || !timer->is_number_unsigned() || *timer == 0) return std::nullopt;
  return std::chrono::seconds(std::min<std::uint64_t>(timer->get<std::uint64_t>(), 86400));
}

}  // namespace sidf::server
