#include "keyring/sources/ue_card.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/hex.hpp"
#include "base/secret.hpp"
#include "keyring/yaml/yaml_value.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::keyring {
namespace {

constexpr std::uint8_t scheme_list_tag = 0xa0;
constexpr std::uint8_t key_list_tag = 0xa1;
constexpr std::uint8_t card_key_id_tag = 0x80;
constexpr std::uint8_t card_key_tag = 0x81;
constexpr std::uint8_t unwritten_octet = 0xff;

struct CardScheme {
  std::uint8_t scheme;
  /// The position of its key in the list of keys, counted from 1. It is not the key's id.
  std::uint8_t key_index;
};

struct CardKey {
  std::uint8_t id;
  std::string hex;
};

UeSettings settings_of_card(const std::vector<CardScheme>& schemes, const std::vector<CardKey>& keys) {
  using Use = UeProtection::Use;
  UeSettings ue{.format = &card_format};
  // A phone uses the null scheme if the list offers nothing.
  if (schemes.empty()) ue.protections.push_back({.scheme = null_scheme});
  std::vector<bool> used(keys.size());
  for (const CardScheme& entry : schemes) {
    const Use use = &entry == schemes.data() ? Use::first_choice : Use::fallback;
    if (entry.scheme == null_scheme) {
      ue.protections.push_back({.use = use, .scheme = null_scheme});
    } else if (entry.key_index >= 1 && entry.key_index <= keys.size()) {
      const CardKey& key = keys[entry.key_index - 1];
      used[entry.key_index - 1] = true;
      ue.protections.push_back({use, entry.scheme, key.id, key.hex});
    } else {
      ue.flaws.push_back(concat("Scheme ", entry.scheme,
                                " has no key, so a phone may use the null scheme instead. Its ", "key_index is ",
                                entry.key_index, ", and must be a position in the list of keys, ",
                                "counted from 1. That list has ", keys.size(), "."));
    }
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!used[i]) ue.protections.push_back({Use::never, std::nullopt, keys[i].id, keys[i].hex});
  }
  return ue;
}

UeSettings unwritten_card() {
  return {
      .format = &card_format,
      .flaws = {"The file was never written. A phone then uses the null scheme, or refuses 5G altogether. Write the "
                "JSON of `sidf keys --format pysim` to it."}};
}

/// Removes a BER-TLV data object with this tag from the start of `octets`, and returns its value.
ByteView take_card_object(ByteView& octets, std::uint8_t tag, std::string_view name) {
  const auto take = [&](std::size_t count) {
    if (count > octets.size()) throw SetupError("the hex of EF.SUCI_Calc_Info ends inside ", name);
    return std::exchange(octets, octets.subspan(count)).first(count);
  };
  if (take(1)[0] != tag)
    throw SetupError("this hex is not EF.SUCI_Calc_Info: ", name, " must start with the tag ", to_hex({&tag, 1}));
  std::size_t length = take(1)[0];
  // A length above 127 is written as 81 xx or 82 xx xx.
  if (length == 0x81 || length == 0x82) {
    const ByteView long_form = take(length - 0x80);
    length = 0;
    for (const std::uint8_t octet : long_form) length = length << 8 | octet;
  }
  return take(length);
}

UeSettings read_card_octets(ByteView octets) {
  if (std::all_of(octets.begin(), octets.end(), [](std::uint8_t octet) { return octet == unwritten_octet; }))
    return unwritten_card();
  const ByteView pairs = take_card_object(octets, scheme_list_tag, "the list of schemes");
  if (pairs.size() % 2 != 0) throw SetupError("the list of schemes must have two octets for each scheme");
  std::vector<CardScheme> schemes;
  for (std::size_t i = 0; i < pairs.size(); i += 2) schemes.push_back({pairs[i], pairs[i + 1]});

  std::vector<CardKey> keys;
  // What follows the list of keys is not read: pySim leaves the end of a longer, earlier content in place.
  const bool has_keys = !octets.empty() && octets[0] != unwritten_octet;
  ByteView list = has_keys ? take_card_object(octets, key_list_tag, "the list of keys") : ByteView();
  while (!list.empty()) {
    const ByteView id = take_card_object(list, card_key_id_tag, "a key's id");
    if (id.size() != 1) throw SetupError("a key's id must have one octet");
    keys.push_back({id[0], to_hex(take_card_object(list, card_key_tag, "a key"))});
  }
  return settings_of_card(schemes, keys);
}

UeSettings read_card_json(const YamlValue& root) {
  const auto octet = [](const YamlValue& value) { return static_cast<std::uint8_t>(value.number(0, 255)); };
  // pySim sorts the schemes by priority before it writes them.
  std::multimap<std::uint8_t, CardScheme> by_priority;
  for (const YamlValue& entry : root.require("prot_scheme_id_list").items()) {
    by_priority.emplace(octet(entry.require("priority")),
                        CardScheme{octet(entry.require("identifier")), octet(entry.require("key_index"))});
  }
  std::vector<CardScheme> schemes;
  for (const auto& [priority, scheme] : by_priority) schemes.push_back(scheme);

  std::vector<CardKey> keys;
  bool key_before_id = false;
  for (const YamlValue& entry : root.require("hnet_pubkey_list").items()) {
    const YamlValue id = entry.require("hnet_pubkey_identifier");
    const YamlValue key = entry.require("hnet_pubkey");
    key_before_id = key_before_id || key.offset() < id.offset();
    keys.push_back({octet(id), std::string(key.scalar())});
  }
  UeSettings ue = settings_of_card(schemes, keys);
  if (key_before_id) {
    ue.flaws.emplace_back(
        "pySim writes a key's members in the order of the JSON. Put hnet_pubkey_identifier before hnet_pubkey.");
  }
  return ue;
}

/// Takes away what pySim-shell writes around a file's content, and keeps the line numbers. An exported script has
/// comments, a `select` line, and then `update_binary a004...` or `update_binary_decoded '{...}'`.
std::string without_pysim_commands(std::string_view text) {
  std::string content;
  while (!text.empty()) {
    std::string_view line = trim(consume_until(text, '\n'));
    if (line.starts_with('#') || line.starts_with("select ")) line = {};
    if (!consume_prefix(line, "update_binary_decoded ")) consume_prefix(line, "update_binary ");
    if (line.starts_with('\'')) line.remove_prefix(1);
    if (line.ends_with('\'')) line.remove_suffix(1);
    content.append(line).push_back('\n');
  }
  return content;
}

}  // namespace

std::optional<UeSettings> read_card_file(const std::filesystem::path& file, std::string_view text) {
  const std::string content = without_pysim_commands(text);
  // This is what `read_binary_decoded` prints for a file that is all ff.
  if (trim(content) == "{}" || content.starts_with("missing Protection Scheme")) return unwritten_card();
  if (content.find("prot_scheme_id_list") != std::string::npos) {
    const auto documents = YamlValue::load_all(file, as_bytes(content));
    if (!documents.empty()) return read_card_json(documents[0]);
  }
  SecretBytes octets;
  if (!append_loose_hex(content, octets) || octets.empty()) return std::nullopt;
  return with_context(file.string(), [&] { return read_card_octets(octets); });
}

}  // namespace sidf::keyring
