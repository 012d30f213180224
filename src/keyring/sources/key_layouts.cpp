#include "keyring/sources/key_layouts.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "base/base64.hpp"
#include "base/hex.hpp"
#include "base/text_decoder.hpp"
#include "suci/keys/key_text.hpp"

namespace sidf::keyring {
namespace {

/// A set of keys: the list that holds them, or for SD-Core the mapping.
struct KeyPlace {
  const CoreRules* core;
  YamlValue value;
  bool is_misplaced = false;

  std::string text() const { return concat(value.place(), value.name().empty() ? "" : " (" + value.name() + ")"); }
};

std::optional<YamlValue> find_filled(const YamlValue& mapping, std::string_view name) {
  const auto value = name.empty() ? std::nullopt : mapping.find(name);
  return value && !value->scalar().empty() ? value : std::nullopt;
}

std::vector<CoreEntry> entries_at(const KeyPlace& place) {
  std::vector<CoreEntry> entries;
  if (place.core->fields.list.empty()) {
    for (const std::size_t position : {1U, 2U}) {
      const CoreEntry entry{place.core, place.value, position};
      if (entry.find(place.core->fields.private_key)) entries.push_back(entry);
    }
    return entries;
  }
  const bool is_lone = place.value.is_mapping();
  for (const YamlValue& fields : is_lone ? std::vector{place.value} : place.value.items())
    entries.push_back({place.core, fields, entries.size() + 1, is_lone, place.is_misplaced});
  return entries;
}

/// Whether `document` is the core's own file, and has `list` somewhere else than directly in the core's section. A
/// chart's values may have the list anywhere, but their section has no `sbi`, and no list stands beside it.
bool is_misplaced(const CoreRules& core, const YamlValue& document, const YamlValue& list) {
  const auto section = core.section.empty() ? std::nullopt : document.find(core.section);
  const auto holds_list = [&](const YamlValue& mapping) {
    const auto own = mapping.find(core.fields.list);
    return own && own->offset() == list.offset();
  };
  return section && !holds_list(*section) && (section->find("sbi") || holds_list(document));
}

/// The keys of `core` that `mapping`, which is part of `document`, holds directly, if any.
std::optional<KeyPlace> place_in(const CoreRules& core, const YamlValue& document, const YamlValue& mapping) {
  const auto value = core.fields.list.empty() ? mapping : mapping.find(core.fields.list);
  if (!value || (!value->is_list() && !value->is_mapping())) return std::nullopt;
  const KeyPlace place{&core, *value, is_misplaced(core, document, *value)};
  const auto entries = entries_at(place);
  // Other files have a field called `hnet` too, so the name alone proves nothing.
  const bool holds_keys = std::any_of(entries.begin(), entries.end(), [&](const CoreEntry& entry) {
    return core.fields.list.empty() || entry.fields.find(core.fields.scheme) ||
           entry.fields.find(core.fields.private_key);
  });
  return holds_keys ? std::optional(place) : std::nullopt;
}

/// Whether text has a field that holds some core's keys, as YAML (`hnet:`) or JSON (`"hnet"`) writes it.
bool mentions_core_keys(std::string_view text) {
  const auto has_field = [text](const std::string& name) {
    return text.find(name + ":") != std::string_view::npos || text.find(name + "\"") != std::string_view::npos;
  };
  return std::any_of(all_cores().begin(), all_cores().end(), [&](const CoreRules& core) {
    const std::string_view field = core.fields.list.empty() ? core.fields.private_key : core.fields.list;
    return has_field(field_name(field, Scheme::profile_a)) || has_field(field_name(field, Scheme::profile_b));
  });
}

/// Calls `visit(document, value)` for each value of the documents, at every depth, in the order of the file.
template <typename Visit>
void visit_values(const std::vector<YamlValue>& documents, const Visit& visit) {
  for (const YamlValue& document : documents) {
    // Aliases can form a loop or multiply a small file beyond measure, so each value is visited once.
    std::set<std::size_t> seen;
    std::vector<YamlValue> pending{document};
    while (!pending.empty()) {
      const YamlValue value = pending.back();
      pending.pop_back();
      if (!seen.insert(value.offset()).second) continue;
      visit(document, value);
      const auto children = value.children();
      std::copy(children.rbegin(), children.rend(), std::back_inserter(pending));
    }
  }
}

/// The file that a value may hold as text. A Kubernetes Secret holds it in base64.
SecretBytes embedded_text(const YamlValue& value) {
  return decode_base64(value.scalar()).value_or(SecretBytes(value.scalar().begin(), value.scalar().end()));
}

/// Looks for sets of keys at every depth, and inside the files that Helm values, ConfigMaps and Secrets hold as text.
class KeySearch {
 public:
  explicit KeySearch(const std::vector<YamlValue>& documents) { search(documents, 0); }

  std::vector<KeyPlace> places;
  /// The errors of embedded files that mention keys, but could not be parsed.
  std::vector<std::string> failures;
  /// Each list of keys that has the same name as an earlier one in its mapping. These are not among `places`.
  std::vector<YamlValue> repeated_lists;

 private:
  /// kubectl's annotation holds a ConfigMap, which holds a file.
  static constexpr int deepest_embedding = 3;

  void search(const std::vector<YamlValue>& documents, int embedding) {
    visit_values(documents, [&](const YamlValue& document, const YamlValue& value) {
      if (value.is_mapping()) note_places(document, value);
      if (embedding < deepest_embedding) search_text(value, embedding + 1);
    });
  }

  void search_text(const YamlValue& value, int embedding) {
    const SecretBytes text = embedded_text(value);
    if (!mentions_core_keys(as_text(text))) return;
    try {
      search(value.load_embedded(std::string(as_text(text))), embedding);
    } catch (const SetupError& error) {
      failures.emplace_back(error.what());
    }
  }

  void note_places(const YamlValue& document, const YamlValue& mapping) {
    for (const CoreRules& core : all_cores()) {
      if (const auto place = place_in(core, document, mapping)) places.push_back(*place);
      if (const auto again = mapping.find_repeated(core.fields.list)) repeated_lists.push_back(*again);
    }
  }
};

/// Where a plain file of Open5GS or free5GC has its keys. Keys there count whatever else the file holds.
std::vector<KeyPlace> native_places(const YamlValue& root) {
  std::vector<KeyPlace> places;
  const auto add = [&](std::string_view core, const std::optional<YamlValue>& section) {
    if (const auto place = section ? place_in(core_named(core), root, *section) : std::nullopt)
      places.push_back(*place);
  };
  add("open5gs", root.find("udm"));
  add("open5gs", root);  // Before its release 2.6.1, Open5GS had hnet at the top.
  add("free5gc", root.find("configuration"));
  return places;
}

bool same_key(const CoreEntry& one, const CoreEntry& other) {
  const auto key_text = [](const CoreEntry& entry) {
    const auto key = entry.find(entry.core->fields.private_key);
    return key ? key->scalar() : std::string_view();
  };
  const auto id = [](const CoreEntry& entry) { return entry.core->core == Core::sd_core ? std::nullopt : entry.id(); };
  const std::string_view text = key_text(one);
  return id(one) == id(other) && one.scheme() == other.scheme() &&
         (is_hex(text) ? equals_ignoring_case(text, key_text(other)) : text == key_text(other));
}

bool same_keys(std::vector<CoreEntry> left, std::vector<CoreEntry> right) {
  for (auto* entries : {&left, &right})
    std::erase_if(*entries, [](const CoreEntry& entry) { return entry.is_for_null_scheme(); });
  return std::is_permutation(left.begin(), left.end(), right.begin(), right.end(), same_key);
}

std::vector<CoreEntry> native_entries(const std::vector<KeyPlace>& native, const std::vector<KeyPlace>& all,
                                      std::vector<std::string>& warnings) {
  std::vector<CoreEntry> entries;
  std::set<std::string> used;
  for (const KeyPlace& place : native) {
    for (const CoreEntry& entry : entries_at(place)) entries.push_back(entry);
    used.insert(place.text());
  }
  for (const KeyPlace& place : all) {
    if (!used.contains(place.text()))
      warnings.push_back(
          concat(place.text(), ": these keys are not used, since the core reads ", native[0].value.name()));
  }
  return entries;
}

Scheme scheme_spelled(std::string_view spelling) {
  consume_prefix(spelling, "Profile");              // Magma writes ProfileA.
  const auto number = parse_decimal(spelling, 15);  // Open5GS takes 01 for 1.
  return profile_named(number ? concat(*number) : std::string(spelling)).scheme;
}

}  // namespace

std::optional<std::uint8_t> CoreEntry::id() const {
  const auto stated = find(core->fields.id);
  const auto id = parse_decimal(core->fields.id.empty() ? concat(position) : stated ? stated->scalar() : "", 255);
  return id ? std::optional(static_cast<std::uint8_t>(*id)) : std::nullopt;
}

std::optional<Scheme> CoreEntry::scheme() const {
  if (core->fields.scheme.empty()) return position == 1 ? Scheme::profile_a : Scheme::profile_b;
  const auto stated = find_filled(fields, core->fields.scheme);
  try {
    return scheme_spelled(stated ? stated->scalar() : "");
  } catch (const SetupError&) {
    return std::nullopt;
  }
}

bool CoreEntry::is_for_null_scheme() const {
  const auto stated = find_filled(fields, core->fields.scheme);
  // Magma's gateway counts from Profile A, so a 0 there is not the null scheme.
  return stated && stated->scalar() == "0" && core->core != Core::magma;
}

std::optional<YamlValue> CoreEntry::find(std::string_view field) const {
  return find_filled(fields, field_name(field, scheme().value_or(Scheme::profile_a)));
}

std::vector<CoreEntry> find_core_entries(const std::vector<YamlValue>& documents, std::vector<std::string>& warnings) {
  const KeySearch found(documents);
  if (found.places.empty() && !found.failures.empty()) throw SetupError(found.failures[0]);
  if (found.places.empty()) return {};
  for (const std::string& failure : found.failures) warnings.push_back(failure + "; any keys there are not used");
  for (const YamlValue& list : found.repeated_lists) {
    warnings.push_back(concat(list.place(), ": ", list.name(),
                              " is given a second time, and sidf reads only the first; make one list of the two"));
  }
  if (documents.size() == 1) {
    const auto native = native_places(documents[0]);
    if (!native.empty()) return native_entries(native, found.places, warnings);
  }
  std::vector<CoreEntry> entries = entries_at(found.places[0]);
  for (const KeyPlace& place : found.places) {
    if (same_keys(entries, entries_at(place))) continue;
    throw SetupError("there are different sets of keys at ", found.places[0].text(), " and at ", place.text(),
                     "; copy the one you mean to a file of its own");
  }
  return entries;
}

std::optional<CoreKey> read_core_key(const CoreEntry& entry) {
  if (entry.is_for_null_scheme()) return std::nullopt;
  const CoreFields& names = entry.core->fields;
  const Scheme scheme =
      names.scheme.empty() ? *entry.scheme() : entry.fields.require(names.scheme).parsed(scheme_spelled);
  std::optional<std::uint8_t> id;
  if (!names.id.empty()) {
    id = static_cast<std::uint8_t>(entry.fields.require(names.id).number(0, 255));
  } else if (entry.core->core != Core::sd_core) {
    id = entry.id();
    if (!id) entry.fields.fail("has more than 255 keys");
  }
  return CoreKey{entry.core, id, scheme, entry.fields.require(field_name(names.private_key, scheme)),
                 entry.find(names.public_key)};
}

std::vector<CoreKey> find_core_keys(const std::vector<YamlValue>& documents, std::vector<std::string>& warnings) {
  std::vector<CoreKey> keys;
  for (const CoreEntry& entry : find_core_entries(documents, warnings)) {
    if (const auto key = read_core_key(entry)) keys.push_back(*key);
  }
  return keys;
}

bool has_core_keys(const std::vector<YamlValue>& documents) { return !KeySearch(documents).places.empty(); }

std::vector<YamlValue> load_core_file(const std::filesystem::path& file, ByteView content, const PathMap& paths) {
  try {
    return YamlValue::load_all(file, content, paths);
  } catch (const SetupError&) {
    if (mentions_core_keys(as_text(decode_text(content)))) throw;
    throw no_core_keys(file);
  }
}

NotAKey no_core_keys(const std::filesystem::path& file) {
  // NOLINTNEXTLINE(modernize-return-braced-init-list): the constructor is explicit
  return NotAKey(file.string(),
                 ": has no keys under udm.hnet (Open5GS), SuciProfile (free5GC), udmProfileAHNPrivateKey (SD-Core), "
                 "subscriber_profiles (OAI) or suci_profiles (Magma). For any other core, such as Amarisoft's, copy "
                 "the private key into a file of its own, as PEM, DER, hex or base64");
}

std::vector<EmbeddedKey> find_embedded_keys(const std::vector<YamlValue>& documents) {
  std::vector<EmbeddedKey> keys;
  visit_values(documents, [&](const YamlValue& /*document*/, const YamlValue& value) {
    SecretBytes text = embedded_text(value);
    // PEM can be made of base64's characters alone, and must then not be decoded.
    if (has_private_pem(value.scalar())) text.assign(value.scalar().begin(), value.scalar().end());
    // kubectl's annotation repeats the keys inside JSON, where they have no line ends.
    const bool is_file = has_private_pem(as_text(text)) && trim(as_text(text)).find('\n') != std::string_view::npos;
    if (is_file && !value.name().empty()) keys.push_back({value.name(), value.place(), std::move(text)});
  });
  return keys;
}

std::optional<SecretBytes> find_wrapped_key(const std::filesystem::path& file, ByteView content) {
  if (as_text(decode_text(content)).find("privateKey") == std::string_view::npos) return std::nullopt;
  try {
    const auto documents = YamlValue::load_all(file, content);
    if (documents.size() != 1) return std::nullopt;
    const auto key = find_filled(documents[0].find("result").value_or(documents[0]), "privateKey");
    if (!key) return std::nullopt;
    return SecretBytes(key->scalar().begin(), key->scalar().end());
  } catch (const SetupError&) {
    return std::nullopt;  // The word may stand in a comment of a PEM file, which is no YAML.
  }
}

}  // namespace sidf::keyring
