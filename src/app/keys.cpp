#include <algorithm>

#include "app/commands.hpp"
#include "app/terminal.hpp"
#include "base/errors.hpp"
#include "base/hex.hpp"
#include "identity/fields.hpp"
#include "keys/published.hpp"

namespace sidf::app {
namespace {

using KeyList = std::vector<const Key*>;

std::string public_hex(const Key& key) { return to_hex(key.private_key->public_key()); }

KeyList select_keys(const KeysOptions& options, const KeySet& keys) {
  const auto network = parse_network_name(options.network);
  if (!network && !options.network.empty()) throw SetupError("--network must be a PLMN, such as 001-01, or a realm");
  KeyList serving;
  for (const Key& key : keys.keys()) {
    if (!network || keys.find(*network, key.scheme_id, key.id) == &key) serving.push_back(&key);
  }
  if (options.ids.empty()) return serving;
  KeyList chosen;
  for (const unsigned id : options.ids) {
    const std::size_t count_before = chosen.size();
    std::copy_if(serving.begin(), serving.end(), std::back_inserter(chosen),
                 [id](const Key* key) { return key->id == id; });
    if (chosen.size() == count_before) throw SetupError(options.config_file, " has no key ", id);
  }
  return chosen;
}

std::string key_table(const KeyList& keys) {
  const auto padded = [](std::string text, std::size_t width) {
    return text.append(std::max(width, text.size()) - text.size() + 2, ' ');
  };
  std::size_t scheme_width = 6;
  std::size_t network_width = 7;
  for (const Key* key : keys) {
    scheme_width = std::max(scheme_width, key->profile->name.size());
    if (key->network) network_width = std::max(network_width, network_name(*key->network).size());
  }
  std::string table =
      concat("ID   ", padded("SCHEME", scheme_width), "SCHEME ID  ", padded("NETWORK", network_width), "PUBLIC KEY\n");
  for (const Key* key : keys) {
    table += concat(padded(concat(key->id), 3), padded(std::string(key->profile->name), scheme_width),
                    padded(concat(key->scheme_id), 9),
                    padded(key->network ? network_name(*key->network) : "any", network_width), public_hex(*key),
                    is_published_key(key->private_key->public_key()) ? "  (test key)\n" : "\n");
  }
  return table;
}

/// A UE holds one key, so the first is given and the others follow as comments.
std::string ueransim_settings(const KeyList& keys) {
  std::string settings;
  for (const Key* key : keys) {
    if (key->profile->scheme != Scheme::profile_a) {
      print_notice(concat("key ", key->id, " is left out: UERANSIM has Profile A only"));
      continue;
    }
    const std::string_view mark = settings.empty() ? "" : "# ";
    settings += concat(settings.empty() ? "" : "\n", mark, "protectionScheme: 1\n", mark, "homeNetworkPublicKey: '",
                       public_hex(*key), "'\n", mark, "homeNetworkPublicKeyId: ", key->id, "\n");
  }
  if (settings.empty()) throw SetupError("there is no Profile A key to give to UERANSIM");
  return settings;
}

/// EF.SUCI_Calc_Info (TS 31.102 4.4.11.8), on one line as pySim-shell wants it.
std::string pysim_json(const KeyList& keys) {
  std::vector<std::string> schemes;
  std::vector<std::string> public_keys;
  for (const Key* key : keys) {
    if (key->scheme_id >= first_operator_scheme) {
      print_notice(concat("key ", key->id, " is left out: no SIM card or phone knows scheme ", key->profile->name));
      continue;
    }
    schemes.push_back(concat(R"({"priority": )", schemes.size(), R"(, "identifier": )", key->scheme_id,
                             R"(, "key_index": )", schemes.size() + 1, "}"));
    public_keys.push_back(
        concat(R"({"hnet_pubkey_identifier": )", key->id, R"(, "hnet_pubkey": ")", public_hex(*key), "\"}"));
  }
  if (schemes.empty()) throw SetupError("there is no Profile A or B key to put on a SIM card");
  return concat(R"({"prot_scheme_id_list": [)", join(schemes, ", "), R"(], "hnet_pubkey_list": [)",
                join(public_keys, ", "), "]}\n");
}

void require_one_network(const KeyList& keys) {
  if (std::none_of(keys.begin(), keys.end(), [](const Key* key) { return key->network.has_value(); }) ||
      keys.size() == 1)
    return;
  throw SetupError("some keys are for one network only; say which network the UE belongs to with --network");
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
    print_result(options.format == "ueransim" ? ueransim_settings(chosen) : pysim_json(chosen));
  }
  return exit_done;
}

}  // namespace sidf::app
