#include "keyring/sources/key_layouts.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "base/base64.hpp"
#include "base/hex.hpp"
#include "base/text_decoder.hpp"

namespace sidf::keyring {
namespace {

/// A list with an entry for each key, by the names of its fields.
struct ListLayout {
  Core core;
  std::string_view list;
  /// If empty, the id is the entry's position.
  std::string_view id;
  std::string_view scheme;
  std::string_view private_key;
  std::string_view public_key;
};

constexpr ListLayout open5gs_layout{Core::open5gs, "hnet", "id", "scheme", "key", ""};
constexpr ListLayout free5gc_layout{Core::free5gc, "SuciProfile", "", "ProtectionScheme", "PrivateKey", "PublicKey"};
constexpr std::array<ListLayout, 4> list_layouts = {
    {open5gs_layout,
     free5gc_layout,
     {Core::oai, "subscriber_profiles", "home_network_public_key_id", "protection_scheme", "home_network_private_key",
      "home_network_public_key"},
     {Core::magma, "suci_profiles", "home_network_public_key_identifier", "protection_scheme",
      "home_network_private_key", "home_network_public_key"}}};

/// SD-Core and early free5GC have a field for each profile's key, and no ids.
struct ProfileFields {
  Scheme scheme;
  std::string_view private_key;
  std::string_view public_key;
};

constexpr std::array<ProfileFields, 2> profile_fields = {
    {{Scheme::profile_a, "udmProfileAHNPrivateKey", "udmProfileAHNPublicKey"},
     {Scheme::profile_b, "udmProfileBHNPrivateKey", "udmProfileBHNPublicKey"}}};

/// Where a set of keys stands.
struct KeyPlace {
  /// Null for a mapping of profile_fields.
  const ListLayout* layout;
  YamlValue value;

  std::string text() const { return concat(value.place(), value.name().empty() ? "" : " (" + value.name() + ")"); }
};

std::optional<YamlValue> find_filled(const YamlValue& mapping, std::string_view name) {
  const auto value = name.empty() ? std::nullopt : mapping.find(name);
  return value && !value->scalar().empty() ? value : std::nullopt;
}

std::vector<YamlValue> entries_of(const YamlValue& list) {
  return list.is_mapping() ? std::vector{list} : list.items();
}

bool holds_entries(const ListLayout& layout, const YamlValue& list) {
  if (!list.is_list() && !list.is_mapping()) return false;
  const auto entries = entries_of(list);
  return std::any_of(entries.begin(), entries.end(), [&](const YamlValue& entry) {
    return entry.find(layout.scheme) || entry.find(layout.private_key);
  });
}

Scheme read_core_scheme(const YamlValue& value) {
  return value.parsed([](std::string_view name) {
    consume_prefix(name, "Profile");  // Magma's spelling
    return profile_named(name).scheme;
  });
}

std::vector<CoreKey> read_list(const ListLayout& layout, const YamlValue& list) {
  std::vector<CoreKey> keys;
  std::uint8_t position = 0;
  for (const YamlValue& entry : entries_of(list)) {
    if (layout.id.empty() && ++position == 0) entry.fail("has more than 255 keys");
    const YamlValue scheme = entry.require(layout.scheme);
    // OAI lets the null scheme have an entry. Magma counts from Profile A, so its 0 is not that.
    if (scheme.scalar() == "0" && layout.core != Core::magma) continue;
    const auto id = layout.id.empty() ? position : static_cast<std::uint8_t>(entry.require(layout.id).number(0, 255));
    keys.push_back({layout.core, id, read_core_scheme(scheme), entry.require(layout.private_key),
                    find_filled(entry, layout.public_key)});
  }
  return keys;
}

std::vector<CoreKey> read_profile_fields(const YamlValue& mapping) {
  std::vector<CoreKey> keys;
  for (const ProfileFields& fields : profile_fields) {
    if (const auto key = find_filled(mapping, fields.private_key))
      keys.push_back({Core::free5gc, std::nullopt, fields.scheme, *key, find_filled(mapping, fields.public_key)});
  }
  return keys;
}

std::vector<CoreKey> read_place(const KeyPlace& place) {
  return place.layout != nullptr ? read_list(*place.layout, place.value) : read_profile_fields(place.value);
}

/// Whether text has a layout's field, as YAML or JSON, and so is worth parsing.
bool mentions_layout(std::string_view text) {
  const auto has_field = [text](std::string_view name) {
    return text.find(concat(name, ":")) != std::string_view::npos ||
           text.find(concat(name, "\"")) != std::string_view::npos;
  };
  return std::any_of(list_layouts.begin(), list_layouts.end(),
                     [&](const auto& each) { return has_field(each.list); }) ||
         std::any_of(profile_fields.begin(), profile_fields.end(),
                     [&](const auto& each) { return has_field(each.private_key); });
}

/// Looks at every depth, and inside the files that Helm values, ConfigMaps and Secrets hold as text.
class KeySearch {
 public:
  explicit KeySearch(const std::vector<YamlValue>& documents) { search(documents, 0); }

  std::vector<KeyPlace> places;
  /// Why embedded files that mention a layout could not be searched.
  std::vector<std::string> failures;

 private:
  // NOLINTBEGIN(misc-no-recursion): no deeper than deepest_embedding
  void search(const std::vector<YamlValue>& documents, int embedding) {
    for (const YamlValue& document : documents) {
      // Aliases can form a loop, or multiply a small file beyond measure.
      std::set<std::size_t> seen;
      std::vector<YamlValue> pending{document};
      while (!pending.empty()) {
        const YamlValue value = pending.back();
        pending.pop_back();
        if (!seen.insert(value.offset()).second) continue;
        if (value.is_mapping()) note_places(value);
        if (embedding < deepest_embedding) search_text(value, embedding + 1);
        const auto children = value.children();
        std::copy(children.rbegin(), children.rend(), std::back_inserter(pending));
      }
    }
  }

  void search_text(const YamlValue& value, int embedding) {
    const auto decoded = decode_base64(value.scalar());
    const std::string_view text = decoded ? as_text(*decoded) : value.scalar();
    if (!mentions_layout(text)) return;
    try {
      search(value.load_embedded(std::string(text)), embedding);
    } catch (const SetupError& error) {
      failures.emplace_back(error.what());
    }
  }
  // NOLINTEND(misc-no-recursion)

  void note_places(const YamlValue& mapping) {
    for (const ListLayout& layout : list_layouts) {
      const auto list = mapping.find(layout.list);
      if (list && holds_entries(layout, *list)) places.push_back({&layout, *list});
    }
    if (!read_profile_fields(mapping).empty()) places.push_back({nullptr, mapping});
  }

  /// kubectl's annotation holds a ConfigMap that holds a file.
  static constexpr int deepest_embedding = 3;
};

/// Where Open5GS and free5GC look in a file of their own. Keys there count whatever else the file holds.
std::vector<KeyPlace> native_places(const YamlValue& root) {
  std::vector<KeyPlace> places;
  const auto add = [&](const ListLayout& layout, const std::optional<YamlValue>& section) {
    const auto list = section ? section->find(layout.list) : std::nullopt;
    if (list && holds_entries(layout, *list)) places.push_back({&layout, *list});
  };
  add(open5gs_layout, root.find("udm"));
  add(open5gs_layout, root);  // before 2.7
  add(free5gc_layout, root.find("configuration"));
  return places;
}

bool same_keys(const std::vector<CoreKey>& left, const std::vector<CoreKey>& right) {
  return std::is_permutation(left.begin(), left.end(), right.begin(), right.end(),
                             [](const CoreKey& one, const CoreKey& other) {
                               const std::string_view text = one.private_key.scalar();
                               const std::string_view other_text = other.private_key.scalar();
                               return one.id == other.id && one.scheme == other.scheme &&
                                      (is_hex(text) ? equals_ignoring_case(text, other_text) : text == other_text);
                             });
}

std::vector<CoreKey> read_native(const std::vector<KeyPlace>& native, const std::vector<KeyPlace>& all,
                                 std::vector<std::string>& warnings) {
  std::vector<CoreKey> keys;
  std::set<std::string> used;
  for (const KeyPlace& place : native) {
    for (const CoreKey& key : read_place(place)) keys.push_back(key);
    used.insert(place.text());
  }
  for (const KeyPlace& place : all) {
    if (!used.contains(place.text()))
      warnings.push_back(
          concat(place.text(), ": these keys are not used, since the core reads ", native[0].value.name()));
  }
  return keys;
}

}  // namespace

std::vector<CoreKey> find_core_keys(const std::vector<YamlValue>& documents, std::vector<std::string>& warnings) {
  const KeySearch found(documents);
  if (found.places.empty() && !found.failures.empty()) throw SetupError(found.failures[0]);
  if (found.places.empty()) return {};
  for (const std::string& failure : found.failures) warnings.push_back(failure + "; any keys there are not used");
  if (documents.size() == 1) {
    const auto native = native_places(documents[0]);
    if (!native.empty()) return read_native(native, found.places, warnings);
  }
  std::vector<CoreKey> keys = read_place(found.places[0]);
  for (const KeyPlace& place : found.places) {
    if (same_keys(keys, read_place(place))) continue;
    throw SetupError("there are different sets of keys at ", found.places[0].text(), " and at ", place.text(),
                     "; copy the one you mean to a file of its own");
  }
  return keys;
}

bool has_core_keys(const std::vector<YamlValue>& documents) { return !KeySearch(documents).places.empty(); }

std::optional<SecretBytes> find_wrapped_key(const std::filesystem::path& file, ByteView content) {
  if (as_text(decode_text(content)).find("privateKey") == std::string_view::npos) return std::nullopt;
  try {
    const auto documents = YamlValue::load_all(file, content);
    if (documents.size() != 1) return std::nullopt;
    const auto key = find_filled(documents[0].find("result").value_or(documents[0]), "privateKey");
    if (!key) return std::nullopt;
    return SecretBytes(key->scalar().begin(), key->scalar().end());
  } catch (const SetupError&) {
    return std::nullopt;  // such as PEM with a comment
  }
}

SetupError no_core_keys(const std::filesystem::path& file) {
  return SetupError(file.string(),
                    ": has no keys under udm.hnet (Open5GS), SuciProfile (free5GC), udmProfileAHNPrivateKey (SD-Core), "
                    "subscriber_profiles (OAI) or suci_profiles (Magma)");
}

}  // namespace sidf::keyring
