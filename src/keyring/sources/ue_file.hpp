#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <sidf/suci.hpp>
#include <string>
#include <string_view>
#include <vector>

// Reads how a UE conceals its identity: from the file of a simulator, or from a copy of a SIM card's file.
namespace sidf::keyring {

/// What one kind of UE calls its settings, and which values it takes.
struct UeFormat {
  std::string_view name;
  std::string_view scheme_field;
  std::string_view key_id_field;
  std::string_view key_field;
  /// Empty for a card, which keeps its routing indicator in another file.
  std::string_view routing_indicator_field;
  /// The quotation mark that the format's own examples put around text.
  char quote;
  bool takes_compressed_points;
};

inline constexpr UeFormat ueransim_format = {
    "UERANSIM", "protectionScheme", "homeNetworkPublicKeyId", "homeNetworkPublicKey", "routingIndicator", '\'', true};

/// PacketRusher hands its key to Go's crypto/ecdh, which refuses a compressed point.
inline constexpr UeFormat packetrusher_format = {
    "PacketRusher", "protectionScheme", "homeNetworkPublicKeyID", "homeNetworkPublicKey", "routingindicator", '"',
    false};

/// The fields have the names of pySim's JSON, even if the file was read as hex.
inline constexpr UeFormat card_format = {
    "EF.SUCI_Calc_Info", R"("identifier")", R"("hnet_pubkey_identifier")", R"("hnet_pubkey")", "", '"', true};

/// A protection scheme, with the key and the key id that the UE would use for it.
struct UeProtection {
  enum class Use : std::uint8_t {
    first_choice,
    /// A card lists it below another scheme, so only a phone that lacks that scheme uses it.
    fallback,
    /// A card holds this key, but none of its schemes points at it. `scheme` is unset.
    never,
  };

  Use use = Use::first_choice;
  /// Each of these two is unset if its field holds something other than a number from 0 to 255.
  std::optional<std::uint8_t> scheme;
  std::optional<std::uint8_t> key_id;
  /// The text of the key's field, unchecked. It may be a private key by mistake, so no message may repeat it.
  std::string key;
};

struct UeSettings {
  const UeFormat* format;
  /// Unset for a card's file, and for the three lines of `sidf keys --format` on their own.
  std::optional<HomeNetwork> network;
  /// Empty if `network` is unset.
  std::string routing_indicator;
  /// A simulator has one. A card has one for each scheme, in the order of their priority, and one for each unused key.
  std::vector<UeProtection> protections;
  /// A sentence for each fault that makes these settings fail with any core.
  std::vector<std::string> flaws;
};

/// Tells the kind of UE from the file's content. Throws SetupError if the file is of no known kind, or is damaged.
UeSettings read_ue_file(const std::filesystem::path& file);

}  // namespace sidf::keyring
