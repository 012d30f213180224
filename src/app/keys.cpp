#include <algorithm>

#include "api/ue_settings.hpp"
#include "app/commands.hpp"
#include "app/terminal.hpp"
#include "base/errors.hpp"
#include "base/hex.hpp"
#include "identity/fields.hpp"
#include "keys/published.hpp"

namespace sidf::app {
namespace {

using KeyList = std::vector<api::OfferedKey>;

KeyList select_keys(const KeysOptions& options, const KeySet& keys) {
  const auto network = parse_network_name(options.network);
  if (!network && !options.network.empty()) throw SetupError("--network must be a PLMN, such as 001-01, or a realm");
  if (options.ids.empty()) return api::offered_keys(keys, network);
  KeyList chosen;
  for (const unsigned id : options.ids) {
    const KeyList serving = id <= 255 ? api::keys_with_id(keys, network, static_cast<std::uint8_t>(id)) : KeyList();
    if (serving.empty()) throw SetupError(options.config_file, " has no key ", id);
    chosen.insert(chosen.end(), serving.begin(), serving.end());
  }
  return chosen;
}

std::string key_table(const KeyList& keys) {
  const auto padded = [](std::string text, std::size_t width) {
    return text.append(std::max(width, text.size()) - text.size() + 2, ' ');
  };
  std::size_t scheme_width = 6;
  std::size_t network_width = 7;
  for (const auto& [key, id] : keys) {
    scheme_width = std::max(scheme_width, key->profile->name.size());
    if (key->network) network_width = std::max(network_width, network_name(*key->network).size());
  }
  std::string table =
      concat("ID   ", padded("SCHEME", scheme_width), "SCHEME ID  ", padded("NETWORK", network_width), "PUBLIC KEY\n");
  for (const auto& [key, id] : keys) {
    table += concat(padded(key->id_text(), 3), padded(std::string(key->profile->name), scheme_width),
                    padded(concat(key->scheme_id), 9),
                    padded(key->network ? network_name(*key->network) : "any", network_width),
                    to_hex(key->private_key->public_key()),
                    is_published_key(key->private_key->public_key()) ? "  (test key)\n" : "\n");
  }
  return table;
}

void require_one_network(const KeyList& keys) {
  const auto is_scoped = [](const api::OfferedKey& offered) { return offered.key->network.has_value(); };
  if (keys.size() > 1 && std::any_of(keys.begin(), keys.end(), is_scoped))
    throw SetupError("some keys are for one network only; say which network the UE belongs to with --network");
}

KeyList keys_for_ues(KeyList keys) {
  std::erase_if(keys, [](const api::OfferedKey& offered) {
    const Key& key = *offered.key;
    if (api::is_known_to_ues(key)) return false;
    print_notice(concat("key ", key.id_text(), " is left out: no SIM card or phone knows scheme ", key.profile->name));
    return true;
  });
  if (keys.empty()) throw SetupError("there is no Profile A or B key to give to a UE");
  return keys;
}

/// A simulated UE holds one key, so the first is given and the others follow as comments.
std::string first_key_in_force(const KeyList& keys, std::string (*settings_of)(const api::OfferedKey&)) {
  std::string text = settings_of(keys[0]);
  for (const api::OfferedKey& offered : std::span(keys).subspan(1)) {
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
  if (format == "pysim") return api::pysim_settings(keys);
  if (format == "packetrusher") return first_key_in_force(keys, api::packetrusher_settings);
  const auto is_a = [](const api::OfferedKey& offered) { return offered.key->profile->scheme == Scheme::profile_a; };
  std::stable_partition(keys.begin(), keys.end(), is_a);
  if (!is_a(keys[0])) print_notice("Profile B needs a UERANSIM later than v3.3.0");
  return first_key_in_force(keys, api::ueransim_settings);
}

}  // namespace

int keys(const KeysOptions& options) {
  const Config config = load_config_for_command(options.config_file);
  const KeyList chosen = select_keys(options, *config.keys);
  if (options.format == "table") {
    print_result(key_table(chosen));
  } else if (options.format == "json") {
    print_result(api::keys_json(chosen) + "\n");
  } else {
    if (options.network.empty()) require_one_network(chosen);
    print_result(ue_settings(options.format, keys_for_ues(chosen)));
  }
  return exit_done;
}

}  // namespace sidf::app
