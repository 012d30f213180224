#include "support/samples.hpp"

#include <nlohmann/json.hpp>

#include "support/process.hpp"

namespace sidf::test {
namespace {

using nlohmann::json;

json from_vector_files(const char* member) {
  json rows = json::array();
  for (const char* name : {"cases.json", "mlkem-cases.json", "spellings.json"}) {
    const json file = json::parse(file_text(concat(SIDF_SOURCE_DIR "/tests/vectors/", name)));
    rows.insert(rows.end(), file.at(member).begin(), file.at(member).end());
  }
  return rows;
}

}  // namespace

const std::vector<Case>& vector_cases() {
  static const std::vector<Case> cases = [] {
    std::vector<Case> rows;
    for (const json& row : from_vector_files("cases")) {
      rows.push_back(
          {row.at("name"), row.at("suci"), row.value("supi", ""), row.value("status", 200), row.value("cause", "")});
    }
    return rows;
  }();
  return cases;
}

std::string vector_keys_yaml() { return concat("keys: ", from_vector_files("keys").dump(), "\n"); }

std::shared_ptr<const KeySet> vector_keys(Backend backend, std::vector<ServedNetwork> served) {
  std::vector<Key> keys;
  for (const json& row : from_vector_files("keys")) {
    const Profile& profile = profile_named(row.at("scheme").get<std::string>());
    keys.emplace_back(KeyName{row.at("id"), profile.scheme}, std::nullopt,
                      profile.kem().import_private_key(from_hex(row.at("hex").get<std::string>()), backend), "vectors");
  }
  return std::make_shared<const KeySet>(std::move(keys), std::move(served));
}

PublicKey public_key_of(const Key& key) {
  const ByteView octets = key.private_key->public_key();
  return {{key.id, key.profile->scheme}, {octets.begin(), octets.end()}};
}

std::vector<Case> distinct_cases(std::size_t count, const std::vector<std::uint8_t>& key_ids,
                                 std::size_t damage_every) {
  const auto keys = vector_keys();
  std::vector<Case> cases;
  for (std::size_t i = 0; i < count; ++i) {
    const auto key = std::find_if(keys->keys().begin(), keys->keys().end(),
                                  [&](const Key& k) { return k.id == key_ids[i % key_ids.size()]; });
    const std::string supi = concat("imsi-00101", 1000000000 + i);
    Suci suci = *conceal(supi, {public_key_of(*key)});
    const bool damaged = damage_every != 0 && i % damage_every == 0;
    if (damaged) suci.output.back() ^= 1;
    cases.push_back({supi, *format_suci(suci, SuciForm::service_string), damaged ? "" : supi, damaged ? 403 : 200,
                     damaged ? "INVALID_SCHEME_OUTPUT" : ""});
  }
  return cases;
}

std::string json_at(const std::string& text, const std::string& pointer) {
  const json document = json::parse(text, nullptr, false);
  if (document.is_discarded()) return "not JSON: " + text;
  const json::json_pointer place(pointer);
  if (!document.contains(place)) return "";
  return document[place].is_string() ? document[place].get<std::string>() : document[place].dump();
}

std::string batch_body(const std::vector<Case>& cases) {
  json sucis = json::array();
  for (const Case& row : cases) sucis.push_back(row.suci);
  return json{{"sucis", sucis}}.dump();
}

std::vector<std::string> lines_of(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) lines.emplace_back(consume_until(text, '\n'));
  return lines;
}

std::size_t count_of(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

std::string utf16(std::string_view ascii, bool big_endian) {
  std::string out = big_endian ? "\xfe\xff" : "\xff\xfe";
  for (const char c : ascii) out += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return out;
}

}  // namespace sidf::test
