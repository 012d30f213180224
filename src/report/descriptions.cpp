#include "report/descriptions.hpp"

#include <array>

#include "base/hex.hpp"
#include "base/json_text.hpp"
#include "base/text.hpp"
#include "report/digest.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"
#include "suci/keys/published.hpp"
#include "suci/scheme/envelope.hpp"

namespace sidf::report {
namespace {

/// An operator's scheme id means what the loaded keys use it for. Otherwise it is taken to have its default meaning.
const Profile* presumed_profile(std::uint8_t scheme, const KeySet* keys) {
  if (keys != nullptr && keys->profile_for(scheme) != nullptr) return keys->profile_for(scheme);
  for (const Profile& profile : all_profiles()) {
    if (profile.default_scheme_id == scheme) return &profile;
  }
  return nullptr;
}

std::string json_members(const std::vector<Field>& fields) {
  std::string out;
  for (const Field& field : fields) {
    out += concat(out.empty() ? "\"" : ",\"", field.json_name, "\":");
    if (const auto* text = std::get_if<std::string>(&field.value)) {
      append_json_string(out, *text);
    } else {
      out += std::to_string(std::get<unsigned>(field.value));
    }
  }
  return out;
}

void describe_output(const Suci& suci, const Profile* profile, std::vector<Field>& fields) {
  if (suci.scheme == null_scheme) {
    const bool imsi = suci.supi_type == SupiType::imsi;
    fields.push_back({imsi ? "msin" : "username", imsi ? "MSIN" : "username", output_text(suci)});
    return;
  }
  const auto envelope =
      profile != nullptr && !suci.output_misaligned ? split_envelope(*profile, suci.output) : std::nullopt;
  if (!envelope) {
    fields.push_back({"schemeOutput", "scheme output", output_text(suci)});
    if (profile != nullptr)
      fields.push_back({"warning", "warning", "the scheme output's length does not fit its scheme"});
    return;
  }
  fields.push_back({"encapsulation", suci.scheme < first_operator_scheme ? "ephemeral key" : "encapsulation",
                    to_hex(envelope->encapsulation)});
  fields.push_back({"ciphertext", "ciphertext", to_hex(envelope->ciphertext)});
  fields.push_back({"tag", "tag", to_hex(envelope->tag)});
}

std::vector<Field> describe_forms(const Suci& suci) {
  std::vector<Field> fields;
  const auto add = [&](std::string_view json_name, std::string_view label, SuciForm form) {
    if (const auto text = format_suci(suci, form)) fields.push_back({json_name, label, *text});
  };
  add("serviceString", "service string", SuciForm::service_string);
  add("nai", "NAI", SuciForm::nai);
  add("nas", "NAS octets", SuciForm::nas_hex);
  return fields;
}

std::string key_members(const OfferedKey& offered) {
  const Key& key = *offered.key;
  const ByteView public_key = key.private_key->public_key();
  std::vector<Field> fields = {{"id", {}, unsigned{offered.id}},
                               {"scheme", {}, std::string(key.profile->name)},
                               {"schemeId", {}, unsigned{key.scheme_id}},
                               {"publicKey", {}, to_hex(public_key)}};
  if (key.network) fields.push_back({"network", {}, network_name(*key.network)});
  return concat(json_members(fields), key.any_id ? R"(,"anyId":true)" : "", R"(,"testKey":)",
                is_published_key(public_key) ? "true" : "false");
}

/// The service strings that a NAI stands for if its realm leaves the MNC's length open: `mnc012` is 12 or 012.
std::string mnc_readings_json(Suci suci) {
  std::vector<std::string> readings;
  for (const std::string& mnc : {suci.home_network.mnc, "0" + suci.home_network.mnc}) {
    suci.home_network.mnc = mnc;
    if (const auto text = format_suci(suci, SuciForm::service_string))
      readings.push_back(concat("{", json_members({{"mnc", {}, mnc}, {"suci", {}, *text}}), "}"));
  }
  return concat("[", join(readings, ","), "]");
}

}  // namespace

std::string scheme_name(std::uint8_t scheme, const KeySet* keys) {
  if (const Profile* profile = presumed_profile(scheme, keys)) return std::string(profile->name);
  if (scheme == null_scheme) return "null";
  return scheme < first_operator_scheme ? "reserved" : "operator-specific";
}

std::vector<Field> describe_fields(const Suci& suci, const KeySet* keys) {
  constexpr std::array<const char*, 4> type_names = {"imsi", "nai", "gli", "gci"};
  std::vector<Field> fields = {{"supiType", "SUPI type", type_names.at(static_cast<std::size_t>(suci.supi_type))}};
  if (suci.supi_type == SupiType::imsi) {
    fields.push_back({"mcc", "MCC", suci.home_network.mcc});
    fields.push_back({"mnc", "MNC", suci.home_network.mnc});
  } else {
    fields.push_back({"realm", "realm", suci.home_network.realm});
  }
  if (!suci.nid.empty()) fields.push_back({"nid", "NID", suci.nid});
  fields.push_back({"routingIndicator", "routing indicator", suci.routing_indicator});
  fields.push_back({"scheme", "scheme", scheme_name(suci.scheme, keys)});
  fields.push_back({"schemeId", "scheme id", unsigned{suci.scheme}});
  fields.push_back({"keyId", "key id", unsigned{suci.key_id}});
  describe_output(suci, presumed_profile(suci.scheme, keys), fields);
  if (suci.scheme != null_scheme) fields.push_back({"digest", "digest", audit_digest(suci)});
  return fields;
}

Inspection describe_suci(const Suci& suci, const KeySet* keys) {
  return {describe_fields(suci, keys), describe_forms(suci)};
}

MaybeFault inspect_text(std::string_view text, ServedNetworks served, const KeySet* keys, Inspection& inspection) {
  Suci suci;
  const MaybeFault fault = read_suci(text, served, suci);
  if (fault && fault != mnc_awaits_msin) return fault;
  // The reader has assumed an MNC of two digits. Show the three that the realm has, since nothing has settled it.
  if (fault) suci.home_network.mnc.insert(0, 1, '0');
  inspection = describe_suci(suci, keys);
  if (fault) {
    inspection.fields.push_back({"doubt", "doubt", std::string(fault->reason)});
    std::erase_if(inspection.forms, [](const Field& form) { return form.json_name != "nai"; });
  }
  return {};
}

std::string inspection_json(Inspection inspection, const finder::Paste& paste) {
  // A paste has a warning only under the null scheme, where the fields have none of their own.
  if (!paste.warning.empty()) inspection.fields.push_back({"warning", "warning", std::string(paste.warning)});
  if (!paste.recognised.empty()) inspection.fields.push_back({"recognised", {}, std::string(paste.recognised)});
  return concat("{", json_members(inspection.fields), R"(,"forms":{)", json_members(inspection.forms), "}}");
}

std::string reading_json(const finder::Paste& paste, ServedNetworks served, const KeySet* keys) {
  std::vector<Field> fields = {{"suci", {}, paste.suci}, {"recognised", {}, std::string(paste.recognised)}};
  Suci suci;
  const MaybeFault doubt = read_suci(paste.suci, served, suci);
  if (doubt) fields.push_back({"doubt", {}, std::string(doubt->reason)});
  const std::vector<Field> wanted = {{"network", {}, network_name(suci.home_network)},
                                     {"routingIndicator", {}, suci.routing_indicator},
                                     {"scheme", {}, scheme_name(suci.scheme, keys)},
                                     {"schemeId", {}, unsigned{suci.scheme}},
                                     {"keyId", {}, unsigned{suci.key_id}}};
  return concat("{", json_members(fields), R"(,"wanted":{)", json_members(wanted), "}",
                doubt ? R"(,"mncReadings":)" + mnc_readings_json(suci)
                      : R"(,"inspection":)" + inspection_json(describe_suci(suci, keys), paste),
                "}");
}

std::string keys_json(std::span<const OfferedKey> keys) {
  std::vector<std::string> objects;
  for (const OfferedKey& offered : keys) objects.push_back(concat("{", key_members(offered), "}"));
  return concat(R"({"keys":[)", join(objects, ","), "]}");
}

std::string keys_and_settings_json(std::span<const OfferedKey> keys, std::string_view program,
                                   std::string_view config_file) {
  std::vector<std::string> objects;
  for (const OfferedKey& offered : keys) {
    std::vector<Field> settings;
    if (is_known_to_ues(*offered.key)) {
      settings = {{"ueransim", {}, ueransim_settings(offered)},
                  {"packetrusher", {}, packetrusher_settings(offered)},
                  {"pysim", {}, pysim_settings({&offered, 1})}};
    }
    objects.push_back(concat("{", key_members(offered), R"(,"ueSettings":{)", json_members(settings), "}}"));
  }
  const std::vector<Field> paths = {{"program", {}, printable(program)}, {"configFile", {}, printable(config_file)}};
  return concat(R"({"keys":[)", join(objects, ","), "],", json_members(paths), "}");
}

}  // namespace sidf::report
