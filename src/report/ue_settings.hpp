#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "suci/keys/key_set.hpp"

// Writes the home network's public keys as the settings of a simulated UE or of a SIM card.
namespace sidf::report {

/// A key, and the id that a UE is to send for it. That id differs from `Key::id` if the key serves any id.
struct OfferedKey {
  const Key* key;
  std::uint8_t id;
};

/// An id that leads a UE of `network` to `key`, or nothing if no id does. Without `network`, the UE is taken to be of
/// the key's own network.
std::optional<std::uint8_t> id_to_offer(const KeySet& keys, const Key& key, const std::optional<HomeNetwork>& network);

/// The keys that a UE of `network` can use, or all keys if no network is given. They keep the order of `keys`.
std::vector<OfferedKey> offered_keys(const KeySet& keys, const std::optional<HomeNetwork>& network = std::nullopt);

/// The keys that a UE of `network` reaches by sending `id`. Each scheme may have one.
std::vector<OfferedKey> keys_with_id(const KeySet& keys, const std::optional<HomeNetwork>& network, std::uint8_t id);

/// Simulators and phones know only Profiles A and B. The functions below take only keys for which this is true.
bool is_known_to_ues(const Key& key);

/// The command line prints this wherever UERANSIM meets a Profile B key. page/keys.js has a shorter form of it.
inline constexpr std::string_view ueransim_profile_b_note =
    "UERANSIM gained Profile B after its release 3.3.0, and older builds exit on a Profile B key";

/// The public key in hex. A Profile B key is given as a whole point of 65 octets, not as the usual 33.
std::string uncompressed_key_hex(const Key& key);

/// Three lines for UERANSIM's file for a UE.
std::string ueransim_settings(const OfferedKey& offered);

/// Three lines for the `ue` section of PacketRusher's config.yml, indented to fit.
std::string packetrusher_settings(const OfferedKey& offered);

/// The card's file EF.SUCI_Calc_Info (TS 31.102 4.4.11.8) as JSON, on one line as pySim-shell wants it. The first key
/// has the highest priority.
std::string pysim_settings(std::span<const OfferedKey> keys);

/// A warning if these keys take more room than EF.SUCI_Calc_Info has on many cards.
std::optional<std::string> card_size_warning(std::span<const OfferedKey> keys);

}  // namespace sidf::report
