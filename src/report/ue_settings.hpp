#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "suci/keys/key_set.hpp"

// Public keys in the words of those who conceal: simulators and SIM cards.
namespace sidf::report {

/// A key, and the id that a UE is to send for it.
struct OfferedKey {
  const Key* key;
  std::uint8_t id;
};

/// The keys that serve `network`, or else all, in their order. A key for any id is offered under one that it serves.
std::vector<OfferedKey> offered_keys(const KeySet& keys, const std::optional<HomeNetwork>& network = std::nullopt);

/// Those of them that serve `id`.
std::vector<OfferedKey> keys_with_id(const KeySet& keys, const std::optional<HomeNetwork>& network, std::uint8_t id);

/// Only Profiles A and B are, and the functions below take no other keys.
bool is_known_to_ues(const Key& key);

/// Lines for UERANSIM's UE file.
std::string ueransim_settings(const OfferedKey& offered);

/// Lines for the `ue` section of PacketRusher's config.yml, indented to fit.
std::string packetrusher_settings(const OfferedKey& offered);

/// EF.SUCI_Calc_Info (TS 31.102 4.4.11.8), on one line as pySim-shell wants it. The first key has priority.
std::string pysim_settings(std::span<const OfferedKey> keys);

}  // namespace sidf::report
