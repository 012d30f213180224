#include "keyring/sources/ue_file.hpp"

#include <algorithm>
#include <charconv>

#include "base/file.hpp"
#include "base/hex.hpp"
#include "base/text_decoder.hpp"
#include "keyring/sources/ue_card.hpp"
#include "keyring/yaml/yaml_value.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::keyring {
namespace {

/// The text of a field, or `fallback` if the field is absent or has no value.
std::string ue_field(const YamlValue& mapping, std::string_view name, std::string_view fallback = "") {
  const auto value = mapping.find(name);
  return std::string(value && !value->scalar().empty() ? value->scalar() : fallback);
}

/// Both simulators take `27` and `0x1b`, and use 0 for a field that is absent.
std::optional<std::uint8_t> ue_number(const YamlValue& mapping, std::string_view name) {
  const std::string text = ue_field(mapping, name, "0");
  std::string_view digits = text;
  const int base = consume_prefix(digits, "0x") ? 16 : 10;
  std::uint8_t number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number, base);
  return error == std::errc() && *end == '\0' ? std::optional(number) : std::nullopt;
}

/// Finds what pasting lines into a simulator's file leaves behind: a field that is there twice, or one that is spelt
/// as the other simulator spells it. UERANSIM passes over either in silence, and PacketRusher exits. UERANSIM also
/// exits on empty text, as in `routingIndicator: ''`, although it takes a field with no value at all.
void note_stray_fields(const YamlValue& mapping, UeSettings& ue) {
  const UeFormat& format = *ue.format;
  const std::vector<YamlValue> fields = mapping.children();
  for (const std::string_view name :
       {format.scheme_field, format.key_id_field, format.key_field, format.routing_indicator_field}) {
    int seen = 0;
    for (const YamlValue& field : fields) {
      const std::string written = field.name().substr(field.name().rfind('.') + 1);
      if (written == name) {
        if (++seen > 1) ue.flaws.push_back(concat(name, " is given again at ", field.place(), ". Keep only one."));
        if (&format == &ueransim_format && field.scalar().empty())
          ue.flaws.push_back(concat("UERANSIM exits because ", name, " is empty. Give it a value, or remove it."));
      } else if (equals_ignoring_case(written, name)) {
        ue.flaws.push_back(concat(format.name, " does not know the field ", written, ". Spell it ", name, "."));
      }
    }
  }
}

void read_ue_network(const YamlValue& plmn, std::string routing_indicator, UeSettings& ue) {
  if (!plmn.find("mcc") && !plmn.find("mnc")) return;
  HomeNetwork network{.mcc = ue_field(plmn, "mcc"), .mnc = ue_field(plmn, "mnc")};
  if (check_plmn(network.mcc, network.mnc)) {
    ue.flaws.emplace_back("The PLMN is wrong: mcc needs 3 digits and mnc needs 2 or 3, with their leading zeros.");
  } else if (check_routing_indicator(routing_indicator)) {
    ue.flaws.push_back(
        concat("The routing indicator is wrong: ", ue.format->routing_indicator_field, " needs 1 to 4 digits."));
  } else {
    ue.network = std::move(network);
    ue.routing_indicator = std::move(routing_indicator);
  }
}

UeSettings read_simulator_keys(const YamlValue& mapping, const UeFormat& format) {
  UeSettings ue{.format = &format};
  ue.protections.push_back({.scheme = ue_number(mapping, format.scheme_field),
                            .key_id = ue_number(mapping, format.key_id_field),
                            .key = ue_field(mapping, format.key_field)});
  note_stray_fields(mapping, ue);
  return ue;
}

UeSettings read_ueransim(const YamlValue& root) {
  UeSettings ue = read_simulator_keys(root, ueransim_format);
  read_ue_network(root, ue_field(root, ueransim_format.routing_indicator_field, "0000"), ue);
  // Only a whole file has `gnbSearchList`; an excerpt need not have `supi`.
  if (root.find("gnbSearchList") && ue_field(root, "supi").empty())
    ue.flaws.emplace_back("The file has no supi, so UERANSIM sends no SUCI. Add a line such as supi: 'imsi-...'.");
  // UERANSIM sends mcc and mnc as they are, and cuts as many digits off the IMSI without comparing them.
  if (ue.network && !ue_field(root, "supi").empty()) {
    const std::string start = concat("imsi-", ue.network->mcc, ue.network->mnc);
    if (!ue_field(root, "supi").starts_with(start)) {
      ue.flaws.push_back(
          concat("The PLMN differs from the start of supi, so the core would get another IMSI. Let supi ",
                 "start with ", start, ", or correct mcc and mnc."));
    }
  }
  const UeProtection& protection = ue.protections[0];
  const bool is_profile_a_hex = protection.key.size() == 64 && is_hex(protection.key);
  if (protection.scheme == null_scheme && !protection.key.empty() && !is_profile_a_hex) {
    ue.flaws.emplace_back(
        "Under the null scheme, UERANSIM exits unless homeNetworkPublicKey has 64 hex digits. Remove that line.");
  }
  return ue;
}

UeSettings read_packetrusher(const YamlValue& section) {
  UeSettings ue = read_simulator_keys(section, packetrusher_format);
  if (const auto plmn = section.find("hplmn"))
    read_ue_network(*plmn, ue_field(section, packetrusher_format.routing_indicator_field, "0"), ue);
  // PacketRusher parses its own SUCI before it fills in a default. Only a whole file has `opc`; an excerpt need not
  // have a routing indicator.
  if (section.find("opc") && ue.protections[0].scheme != null_scheme &&
      ue_field(section, packetrusher_format.routing_indicator_field).empty()) {
    ue.flaws.emplace_back(R"(PacketRusher cannot conceal without a routing indicator. Add routingindicator: "0000".)");
  }
  return ue;
}

/// The fields that tell the simulators apart come first, so that a misspelt field is judged by the right one's rules.
std::optional<UeSettings> read_simulator(const YamlValue& root) {
  const auto section = root.find("ue");
  if (section && (section->find("hplmn") || section->find("protectionScheme"))) return read_packetrusher(*section);
  if (root.find("supi") || root.find("gnbSearchList")) return read_ueransim(root);
  if (root.find("hplmn") || root.find(packetrusher_format.key_id_field)) return read_packetrusher(root);
  if (root.find("protectionScheme") || root.find("homeNetworkPublicKey")) return read_ueransim(root);
  return std::nullopt;
}

}  // namespace

UeSettings read_ue_file(const std::filesystem::path& file) {
  const SecretBytes content = with_context(file.string(), [&] { return read_file(file); });
  if (auto card = read_card_file(file, as_text(decode_text(content)))) return std::move(*card);
  const auto documents = YamlValue::load_all(file, content);
  if (auto simulator = documents.empty() ? std::nullopt : read_simulator(documents[0])) return std::move(*simulator);
  throw SetupError(file.string(),
                   ": holds no settings of a UE; --ue takes UERANSIM's file for a UE, PacketRusher's config.yml, or a "
                   "card's EF.SUCI_Calc_Info as pySim's JSON or as hex");
}

}  // namespace sidf::keyring
