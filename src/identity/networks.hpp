#pragma once

#include <optional>
#include <sidf/suci.hpp>
#include <span>
#include <string>
#include <string_view>

#include "identity/fault.hpp"

namespace sidf {

using ServedNetworks = std::span<const ServedNetwork>;

/// Realms compare without regard to case.
bool same_network(const HomeNetwork& left, const HomeNetwork& right);

bool is_listed(ServedNetworks served, const HomeNetwork& network);

/// Checks the home network and the routing indicator. An empty list serves all.
MaybeFault check_served(ServedNetworks served, const Suci& suci);

/// `001-01` or the realm.
std::string network_name(const HomeNetwork& network);
std::optional<HomeNetwork> parse_network_name(std::string_view name);

}  // namespace sidf
