#include <algorithm>

#include "base/errors.hpp"
#include "base/hex.hpp"
#include "cli/command_keys.hpp"
#include "cli/terminal.hpp"
#include "keyring/sources/loose_keys.hpp"
#include "report/ue_settings.hpp"
#include "suci/identity/fields.hpp"
#include "suci/keys/published.hpp"

namespace sidf::cli {
namespace {

using KeyList = std::vector<report::OfferedKey>;

std::optional<HomeNetwork> chosen_network(const KeysOptions& options) {
  auto network = parse_network_name(options.network);
  if (!network && !options.network.empty()) throw SetupError("--network must be a PLMN, such as 001-01, or a realm");
  return network;
}

/// The keys of `--key`, as their files' names suggest that a core uses them.
KeyList keys_by_file_name(const KeySet& keys) {
  KeyList named;
  for (const Key& key : keys.keys()) {
    const auto is_other_reading = [&](const Key& other) { return &other != &key && other.origin == key.origin; };
    if (key.origin == key.file && std::any_of(keys.keys().begin(), keys.keys().end(), is_other_reading)) {
      const auto scheme = keyring::scheme_in_name(key.file);
      if (scheme && scheme != key.profile->scheme) continue;
      if (!scheme && key.profile->scheme == Scheme::profile_a) {
        print_notice(concat(key.file,
                            " could be of scheme A or B, so both are listed; a name such as home-a or "
                            "home-b would settle it"));
      }
    }
    named.push_back({&key, key.any_id ? key.id_in_name.value_or(key.scheme_id) : key.id});
  }
  return named;
}

/// Those that have this id, or else the key files, which can take any.
KeyList named_keys_with_id(const KeyList& named, std::uint8_t id) {
  KeyList having;
  KeyList taking;
  for (const auto& [key, own_id] : named) {
    if (own_id == id && (!key->any_id || key->id_in_name)) having.push_back({key, id});
    if (key->any_id) taking.push_back({key, id});
  }
  return having.empty() ? taking : having;
}

KeyList select_keys(const KeysOptions& options, const KeySet& keys) {
  const auto network = chosen_network(options);
  const bool configured = !options.keys.config_file.empty();
  KeyList all = configured ? report::offered_keys(keys, network) : keys_by_file_name(keys);
  if (options.ids.empty()) return all;
  KeyList chosen;
  for (const unsigned number : options.ids) {
    const auto id = static_cast<std::uint8_t>(number);
    const KeyList serving = configured ? report::keys_with_id(keys, network, id) : named_keys_with_id(all, id);
    if (serving.empty()) throw SetupError(configured ? options.keys.config_file : "--key", " has no key ", id);
    chosen.insert(chosen.end(), serving.begin(), serving.end());
  }
  return chosen;
}

/// The fourth column is the network, or for the keys of `--key`, which serve all, the file.
std::string key_table(const KeyList& keys, bool by_file) {
  const auto padded = [](std::string text, std::size_t width) {
    return text.append(std::max(width, text.size()) - text.size() + 2, ' ');
  };
  const auto place_of = [by_file](const Key& key) {
    if (by_file) return printable(key.file);
    return key.network ? network_name(*key.network) : "any";
  };
  std::size_t scheme_width = 6;
  std::size_t place_width = 7;
  for (const auto& [key, id] : keys) {
    scheme_width = std::max(scheme_width, key->profile->name.size());
    place_width = std::max(place_width, place_of(*key).size());
  }
  std::string table = concat("ID   ", padded("SCHEME", scheme_width), "SCHEME ID  ",
                             padded(by_file ? "FILE" : "NETWORK", place_width), "PUBLIC KEY\n");
  for (const auto& [key, id] : keys) {
    table += concat(padded(key->id_in_name ? concat(id) : key->id_text(), 3),
                    padded(std::string(key->profile->name), scheme_width), padded(concat(key->scheme_id), 9),
                    padded(place_of(*key), place_width), to_hex(key->private_key->public_key()),
                    is_published_key(key->private_key->public_key()) ? "  (test key)\n" : "\n");
  }
  return table;
}

void require_one_network(const KeyList& keys) {
  const auto is_scoped = [](const report::OfferedKey& offered) { return offered.key->network.has_value(); };
  if (keys.size() > 1 && std::any_of(keys.begin(), keys.end(), is_scoped))
    throw SetupError("some keys are for one network only; say which network the UE belongs to with --network");
}

KeyList keys_for_ues(KeyList keys) {
  std::erase_if(keys, [](const report::OfferedKey& offered) {
    const Key& key = *offered.key;
    if (report::is_known_to_ues(key)) return false;
    print_notice(concat("key ", key.id_text(), " is left out: no SIM card or phone knows scheme ", key.profile->name));
    return true;
  });
  if (keys.empty()) throw SetupError("there is no Profile A or B key to give to a UE");
  return keys;
}

/// A simulated UE holds one key, so the first is given and the others follow as comments.
std::string first_key_in_force(const KeyList& keys, std::string (*settings_of)(const report::OfferedKey&)) {
  std::string text = settings_of(keys[0]);
  for (const report::OfferedKey& offered : std::span(keys).subspan(1)) {
    text += '\n';
    const std::string settings = settings_of(offered);
    for (std::string_view rest = settings; !rest.empty();) {
      const std::string_view line = consume_until(rest, '\n');
      text += concat(line.substr(0, line.find_first_not_of(' ')), "# ", trim(line), "\n");
    }
  }
  return text;
}

std::string ue_settings(std::string_view format, KeyList keys) {
  if (format == "pysim") return report::pysim_settings(keys);
  if (format == "packetrusher") return first_key_in_force(keys, report::packetrusher_settings);
  const auto is_a = [](const report::OfferedKey& offered) { return offered.key->profile->scheme == Scheme::profile_a; };
  std::stable_partition(keys.begin(), keys.end(), is_a);
  if (!is_a(keys[0]))
    print_notice(
        "UERANSIM's master of June 2026 has no Profile B, and exits on these lines; they need its pull request 791");
  return first_key_in_force(keys, report::ueransim_settings);
}

}  // namespace

int keys(const KeysOptions& options) {
  const bool by_file = options.keys.config_file.empty();
  if (by_file && options.keys.key_files.empty()) throw SetupError("keys needs --key FILE, or a configuration with -c");
  const auto loaded = by_file ? load_key_files(options.keys) : load_config_for_command(options.keys.config_file).keys;
  const KeyList chosen = select_keys(options, *loaded);
  if (options.format == "table") {
    print_result(key_table(chosen, by_file));
  } else if (options.format == "json") {
    print_result(report::keys_json(chosen) + "\n");
  } else {
    if (options.network.empty()) require_one_network(chosen);
    const KeyList offered = keys_for_ues(chosen);
    if (by_file && options.ids.empty() && offered[0].key->any_id)
      print_notice("a key file states no id, so check the one below against the core's, and set it with --id");
    print_result(ue_settings(options.format, offered));
  }
  return exit_done;
}

}  // namespace sidf::cli
