#include "suci/identity/networks.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "suci/identity/fields.hpp"

namespace sidf {

bool same_network(const HomeNetwork& left, const HomeNetwork& right) {
  return left.mcc == right.mcc && left.mnc == right.mnc && equals_ignoring_case(left.realm, right.realm);
}

std::size_t NetworkHash::operator()(const HomeNetwork& network) const {
  // The tables are built from the configuration alone, so no sender can crowd a bucket.
  std::size_t hash = 0;
  for (const std::string* part : {&network.mcc, &network.mnc, &network.realm}) {
    for (const char c : *part) hash = hash * 131 + static_cast<std::uint8_t>(to_lower(c));
  }
  return hash;
}

ServedNetworks::Index ServedNetworks::make_index() const {
  Index index;
  for (const ServedNetwork& entry : *this) index[entry.network].push_back(&entry);
  return index;
}

bool is_listed(ServedNetworks served, const HomeNetwork& network) {
  return served.any_entry(network, [](const ServedNetwork& /*entry*/) { return true; });
}

MaybeFault check_served(ServedNetworks served, const Suci& suci) {
  const auto takes_indicator = [&](const ServedNetwork& entry) {
    const auto& indicators = entry.routing_indicators;
    return indicators.empty() ||
           std::find(indicators.begin(), indicators.end(), suci.routing_indicator) != indicators.end();
  };
  if (served.empty() || served.any_entry(suci.home_network, takes_indicator)) return {};
  return Fault{Cause::unknown_home_network, is_listed(served, suci.home_network)
                                                ? "the routing indicator is not served here"
                                                : "the home network is not served here"};
}

std::string network_name(const HomeNetwork& network) {
  return network.realm.empty() ? concat(network.mcc, "-", network.mnc) : network.realm;
}

std::optional<HomeNetwork> parse_network_name(std::string_view name) {
  // Digits and hyphens alone would pass as a realm, but are a mistyped PLMN.
  if (name.find_first_not_of("0123456789-") != std::string_view::npos) {
    if (check_realm(name)) return std::nullopt;
    return HomeNetwork{.realm = std::string(name)};
  }
  const std::string_view mcc = consume_until(name, '-');
  if (check_plmn(mcc, name)) return std::nullopt;
  return HomeNetwork{.mcc = std::string(mcc), .mnc = std::string(name)};
}

}  // namespace sidf
