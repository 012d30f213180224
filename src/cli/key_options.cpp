#include "cli/key_options.hpp"

#include <algorithm>
#include <filesystem>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "cli/file_arguments.hpp"
#include "cli/terminal.hpp"
#include "keyring/sources/key_sources.hpp"
#include "server/daemon/process.hpp"

namespace sidf::cli {
namespace {

/// Remembers the file whose reading has begun and not succeeded.
class FailedRead : public ReadObserver {
 public:
  std::filesystem::path file;

  void on_opening(const std::filesystem::path& path) override { file = path; }
  void on_read(const std::filesystem::path& /*path*/, ByteView /*content*/) override { file.clear(); }

  /// If even the file's folder is missing, the path is probably one that exists only inside a container.
  bool is_from_elsewhere() const {
    std::error_code unreadable;
    return file.is_absolute() && !std::filesystem::exists(file.parent_path(), unreadable) && !unreadable;
  }
};

/// Bare octets load as a key of both profiles. If the file's name suggests one of them, the other is left out. A key
/// file gets the id in its name, or else the number of its scheme, as in the files that most cores ship.
std::vector<report::OfferedKey> keys_by_file_name(const KeySet& keys) {
  std::vector<report::OfferedKey> named;
  for (const Key& key : keys.keys()) {
    const auto is_other_reading = [&](const Key& other) { return &other != &key && other.origin == key.origin; };
    if (key.origin == key.file && std::any_of(keys.keys().begin(), keys.keys().end(), is_other_reading) &&
        keyring::scheme_in_name(key.file).value_or(key.profile->scheme) != key.profile->scheme)
      continue;
    named.push_back({&key, key.any_id ? key.id_in_name.value_or(key.scheme_id) : key.id});
  }
  return named;
}

}  // namespace

server::Config read_config(const KeyOptions& options) {
  const std::string& file = options.config_file;
  FailedRead failed;
  try {
    const ReadObserver::Scope observing(failed);
    return server::load_config(file, options.paths);
  } catch (const SetupError& error) {
    if (failed.file != file && failed.is_from_elsewhere()) {
      throw SetupError(error.what(), "; if this is a container's path, say where the files are with --map-path ",
                       shell_word(failed.file.parent_path().string()), "=FOLDER");
    }
    const std::string advice =
        concat(", and is no sidf configuration: write `--key ", shell_word(file), "` in place of -c");
    if (keyring::holds_core_keys(file))
      throw SetupError(file, " holds another core's keys", advice, ", or name it under keys_from");
    if (holds_any_key(file, options)) throw SetupError(file, " holds a key", advice);
    throw;
  }
}

server::Config load_config_for_command(const KeyOptions& options) {
  server::protect_secrets();
  server::Config config = read_config(options);
  print_warnings(config.warnings);
  return config;
}

keyring::LooseKeys load_key_files(const KeyOptions& options, keyring::CoreKeys wanted) {
  server::protect_secrets();
  std::vector<std::string> warnings;
  try {
    auto keys = keyring::load_loose_keys(options.key_files, options.paths, wanted, fastest_backend(), warnings);
    print_warnings(warnings);
    return keys;
  } catch (const SetupError&) {
    print_warnings(warnings);  // They say why a folder gave no key.
    throw;
  }
}

std::shared_ptr<const KeySet> load_given_keys(const KeyOptions& options) {
  if (!options.config_file.empty()) return load_config_for_command(options).keys;
  return options.key_files.empty() ? nullptr : load_key_files(options).keys;
}

std::vector<report::OfferedKey> keys_on_offer(const KeyOptions& options, const KeySet& keys,
                                              const std::optional<HomeNetwork>& network,
                                              std::optional<std::uint8_t> id) {
  if (!options.config_file.empty())
    return id ? report::keys_with_id(keys, network, *id) : report::offered_keys(keys, network);
  std::vector<report::OfferedKey> named = keys_by_file_name(keys);
  if (!id) return named;
  // The keys that have this id come first. Only if there is none are the key files offered, which can take any.
  std::vector<report::OfferedKey> having;
  std::vector<report::OfferedKey> taking;
  for (const auto& [key, own_id] : named) {
    if (own_id == *id && (!key->any_id || key->id_in_name)) having.push_back({key, *id});
    if (key->any_id) taking.push_back({key, *id});
  }
  return having.empty() ? taking : having;
}

std::string key_arguments(const KeyOptions& options) {
  std::string words = options.config_file.empty() ? "" : " -c " + shell_word(options.config_file);
  for (const auto& file : options.key_files) words += " --key " + shell_word(file.string());
  for (const auto& [seen, local] : options.paths.mappings())
    words += concat(" --map-path ", shell_word(seen.string()), "=", shell_word(local.string()));
  return words;
}

}  // namespace sidf::cli
