#include "report/ue_settings.hpp"

#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/crypto/p256/point.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::report {
namespace {

/// Whether the service picks `key` for a SUCI that has the key's scheme and this id.
bool serves(const KeySet& keys, const Key& key, const std::optional<HomeNetwork>& network, std::uint8_t id) {
  return keys.find(network.value_or(key.network.value_or(HomeNetwork{})), key.scheme_id, id) == &key;
}

/// The size of a BER-TLV data object with a tag of one octet. A length above 127 takes more than one octet.
std::size_t tlv_size(std::size_t value_size) { return value_size + (value_size < 128 ? 2 : value_size < 256 ? 3 : 4); }

}  // namespace

std::optional<std::uint8_t> id_to_offer(const KeySet& keys, const Key& key, const std::optional<HomeNetwork>& network) {
  if (!key.any_id) return serves(keys, key, network, key.id) ? std::optional(key.id) : std::nullopt;
  // The search starts at the scheme's number, because SD-Core takes only id 1 for Profile A and id 2 for Profile B.
  for (unsigned step = 0; step < 256; ++step) {
    const auto id = static_cast<std::uint8_t>(key.scheme_id + step);
    if (serves(keys, key, network, id)) return id;
  }
  return std::nullopt;
}

std::vector<OfferedKey> offered_keys(const KeySet& keys, const std::optional<HomeNetwork>& network) {
  std::vector<OfferedKey> offered;
  for (const Key& key : keys.keys()) {
    const auto id = id_to_offer(keys, key, network);
    if (id || !network) offered.push_back({&key, id.value_or(key.id)});
  }
  return offered;
}

std::vector<OfferedKey> keys_with_id(const KeySet& keys, const std::optional<HomeNetwork>& network, std::uint8_t id) {
  std::vector<OfferedKey> offered;
  for (const Key& key : keys.keys()) {
    if (serves(keys, key, network, id)) offered.push_back({&key, id});
  }
  return offered;
}

bool is_known_to_ues(const Key& key) { return key.scheme_id < first_operator_scheme; }

std::string uncompressed_key_hex(const Key& key) {
  const ByteView public_key = key.private_key->public_key();
  const auto point = decode_p256_point(public_key);
  return point ? to_hex(encode_uncompressed(*point)) : to_hex(public_key);
}

std::string ueransim_settings(const OfferedKey& offered) {
  return concat("protectionScheme: ", offered.key->scheme_id, "\nhomeNetworkPublicKey: '",
                to_hex(offered.key->private_key->public_key()), "'\nhomeNetworkPublicKeyId: ", offered.id, "\n");
}

std::string packetrusher_settings(const OfferedKey& offered) {
  // PacketRusher hands the key to Go's crypto/ecdh, which refuses a compressed point.
  return concat("  protectionScheme: ", offered.key->scheme_id, "\n  homeNetworkPublicKey: \"",
                uncompressed_key_hex(*offered.key), "\"\n  homeNetworkPublicKeyID: ", offered.id, "\n");
}

std::string pysim_settings(std::span<const OfferedKey> keys) {
  std::vector<std::string> schemes;
  std::vector<std::string> public_keys;
  for (const auto& [key, id] : keys) {
    schemes.push_back(concat(R"({"priority": )", schemes.size(), R"(, "identifier": )", key->scheme_id,
                             R"(, "key_index": )", schemes.size() + 1, "}"));
    public_keys.push_back(concat(R"({"hnet_pubkey_identifier": )", id, R"(, "hnet_pubkey": ")",
                                 to_hex(key->private_key->public_key()), "\"}"));
  }
  return concat(R"({"prot_scheme_id_list": [)", join(schemes, ", "), R"(], "hnet_pubkey_list": [)",
                join(public_keys, ", "), "]}\n");
}

std::optional<std::string> card_size_warning(std::span<const OfferedKey> keys) {
  // The file's size is fixed when the card is made. It is 100 octets on a sysmoISIM-SJA2, and 200 on an SJA5.
  constexpr std::size_t common_file_size = 100;
  std::size_t key_list = 0;
  for (const OfferedKey& offered : keys)
    key_list += tlv_size(1) + tlv_size(offered.key->private_key->public_key().size());
  const std::size_t size = tlv_size(2 * keys.size()) + tlv_size(key_list);
  if (size <= common_file_size) return std::nullopt;
  return concat("these ", keys.size(), " keys take ", size, " octets, and EF.SUCI_Calc_Info often has only ",
                common_file_size, "; choose one or two of them with --id");
}

}  // namespace sidf::report
