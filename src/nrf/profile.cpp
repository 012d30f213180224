#include "nrf/profile.hpp"

#include <nlohmann/json.hpp>
#include <set>

#include "base/hex.hpp"
#include "crypto/openssl.hpp"

namespace sidf {
namespace {

using nlohmann::json;

/// The lists of a SuciInfo may be absent, but not empty.
json suci_info(const KeySet& keys, const ServedNetwork* served) {
  std::set<unsigned> key_ids;
  for (const Key& key : keys.keys()) {
    if (served == nullptr || !key.network || same_network(*key.network, served->network)) key_ids.insert(key.id);
  }
  json info = json::object();
  if (served != nullptr && !served->routing_indicators.empty()) info["routingInds"] = served->routing_indicators;
  if (!key_ids.empty()) info["hNwPubKeyIds"] = key_ids;
  return info;
}

void add_networks(const KeySet& keys, json& profile) {
  std::set<json> infos;
  std::set<json> plmns;
  std::set<std::string> indicators;
  bool any_indicator = keys.served().empty();
  if (any_indicator) infos.insert(suci_info(keys, nullptr));
  for (const ServedNetwork& served : keys.served()) {
    infos.insert(suci_info(keys, &served));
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

std::string nf_profile_json(const std::string& instance_id, const Origin& service, const KeySet& keys) {
  json profile = {{"nfInstanceId", instance_id}, {"nfType", "UDM"}, {"nfStatus", "REGISTERED"}};
  json offer = {{"serviceInstanceId", instance_id},
                {"serviceName", "nudm-ueid"},
                {"scheme", service.scheme()},
                {"nfServiceStatus", "REGISTERED"}};
  offer["versions"].push_back({{"apiVersionInUri", "v1"}, {"apiFullVersion", "1.0.0"}});
  json endpoint = {{"transport", "TCP"}, {"port", service.server.port}};
  const std::string& host = service.server.host;
  if (const int family = service.server.family(); family == AF_UNSPEC) {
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

}  // namespace sidf
