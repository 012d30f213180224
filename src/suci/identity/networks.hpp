#pragma once

#include <algorithm>
#include <optional>
#include <sidf/suci.hpp>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "suci/identity/fault.hpp"

namespace sidf {

/// Realms compare without regard to case.
bool same_network(const HomeNetwork& left, const HomeNetwork& right);

struct NetworkHash {
  std::size_t operator()(const HomeNetwork& network) const;
};

struct SameNetwork {
  bool operator()(const HomeNetwork& left, const HomeNetwork& right) const { return same_network(left, right); }
};

template <typename Value>
using ByNetwork = std::unordered_map<HomeNetwork, Value, NetworkHash, SameNetwork>;

/// A view of a list of home networks. With an index, a look-up takes the same time however long the list is.
class ServedNetworks : public std::span<const ServedNetwork> {
 public:
  using Index = ByNetwork<std::vector<const ServedNetwork*>>;

  ServedNetworks() = default;
  ServedNetworks(std::span<const ServedNetwork> list) : span(list) {}
  ServedNetworks(const std::vector<ServedNetwork>& list, const Index* index = nullptr) : span(list), index_(index) {}

  Index make_index() const;

  /// Whether one of the entries for `network` passes `test`.
  template <typename Test>
  bool any_entry(const HomeNetwork& network, const Test& test) const {
    if (index_ == nullptr) {
      return std::any_of(begin(), end(), [&](const ServedNetwork& entry) {
        return same_network(entry.network, network) && test(entry);
      });
    }
    const auto found = index_->find(network);
    return found != index_->end() && std::any_of(found->second.begin(), found->second.end(),
                                                 [&](const ServedNetwork* entry) { return test(*entry); });
  }

 private:
  const Index* index_ = nullptr;
};

bool is_listed(ServedNetworks served, const HomeNetwork& network);

/// Checks the home network and the routing indicator. An empty list serves all.
MaybeFault check_served(ServedNetworks served, const Suci& suci);

/// A network as people write it: a PLMN such as `001-01`, or a realm.
std::string network_name(const HomeNetwork& network);
std::optional<HomeNetwork> parse_network_name(std::string_view name);

}  // namespace sidf
