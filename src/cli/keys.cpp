#include <algorithm>

#include "base/errors.hpp"
#include "base/hex.hpp"
#include "cli/key_options.hpp"
#include "cli/terminal.hpp"
#include "report/ue_settings.hpp"
#include "suci/identity/fields.hpp"
#include "suci/keys/asn1_key.hpp"
#include "suci/keys/published.hpp"

namespace sidf::cli {
namespace {

using KeyList = std::vector<report::OfferedKey>;

std::optional<HomeNetwork> chosen_network(const KeysOptions& options) {
  auto network = parse_network_name(options.network);
  if (!network && !options.network.empty()) throw SetupError("--network must be a PLMN, such as 001-01, or a realm");
  return network;
}

KeyList select_keys(const KeysOptions& options, const KeySet& keys) {
  const auto network = chosen_network(options);
  if (options.ids.empty()) return keys_on_offer(options.keys, keys, network, std::nullopt);
  KeyList chosen;
  for (const unsigned id : options.ids) {
    const KeyList serving = keys_on_offer(options.keys, keys, network, static_cast<std::uint8_t>(id));
    if (serving.empty()) throw SetupError(options.keys.source_name(), " has no key ", id);
    chosen.insert(chosen.end(), serving.begin(), serving.end());
  }
  return chosen;
}

/// A file of 32 bare octets gives two keys, one after the other, unless its name says which scheme is meant.
void mention_unknown_schemes(const KeyList& keys) {
  for (std::size_t i = 1; i < keys.size(); ++i) {
    const Key& key = *keys[i].key;
    if (&key == keys[i - 1].key || key.file != key.origin || key.origin != keys[i - 1].key->origin) continue;
    print_notice(concat(
        key.file, " could be of scheme A or B, so both are listed; a name such as home-a or home-b would settle it"));
  }
}

/// With several keys, a comment before each says which it is. Readers of PEM skip such text.
std::string keys_as_pem(const KeyList& keys) {
  std::string text;
  for (const auto& [key, id] : keys) {
    if (keys.size() > 1) {
      text += concat("# key ", id, ", scheme ", key->profile->name,
                     key->network ? concat(", network ", network_name(*key->network)) : "", "\n");
    }
    text += write_pem_public_key(key->profile->kem(), key->private_key->public_key());
  }
  return text;
}

/// The fourth column is the key's network. The keys of `--key` serve all networks, so for them it is the file.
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
  if (format == "pysim") {
    if (const auto warning = report::card_size_warning(keys)) print_notice("warning: " + *warning);
    return report::pysim_settings(keys);
  }
  if (format == "packetrusher") return first_key_in_force(keys, report::packetrusher_settings);
  const auto is_a = [](const report::OfferedKey& offered) { return offered.key->profile->scheme == Scheme::profile_a; };
  std::stable_partition(keys.begin(), keys.end(), is_a);
  if (!is_a(keys[0])) print_notice(report::ueransim_profile_b_note);
  return first_key_in_force(keys, report::ueransim_settings);
}

}  // namespace

int keys(const KeysOptions& options) {
  const bool by_file = options.keys.config_file.empty();
  const auto loaded = load_given_keys(options.keys);
  if (!loaded) throw SetupError("keys needs --key FILE, or a configuration with -c");
  const KeyList chosen = select_keys(options, *loaded);
  mention_unknown_schemes(chosen);
  if (options.format == "table") {
    print_result(key_table(chosen, by_file));
  } else if (options.format == "json") {
    print_result(report::keys_json(chosen) + "\n");
  } else if (options.format == "pem") {
    print_result(keys_as_pem(chosen));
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
