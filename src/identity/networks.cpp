#include "identity/networks.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "identity/fields.hpp"

namespace sidf {

bool same_network(const HomeNetwork& left, const HomeNetwork& right) {
  return left.mcc == right.mcc && left.mnc == right.mnc && equals_ignoring_case(left.realm, right.realm);
}

bool is_listed(ServedNetworks served, const HomeNetwork& network) {
  return std::any_of(served.begin(), served.end(),
                     [&](const ServedNetwork& entry) { return same_network(entry.network, network); });
}

MaybeFault check_served(ServedNetworks served, const Suci& suci) {
  if (served.empty()) return {};
  Fault fault{Cause::unknown_home_network, "the home network is not served here"};
  for (const ServedNetwork& entry : served) {
    if (!same_network(entry.network, suci.home_network)) continue;
    const auto& indicators = entry.routing_indicators;
    if (indicators.empty() || std::count(indicators.begin(), indicators.end(), suci.routing_indicator) != 0) return {};
    fault.reason = "the routing indicator is not served here";
  }
  return fault;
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
