#include "cli/key_options.hpp"

#include <algorithm>
#include <filesystem>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/hex.hpp"
#include "cli/terminal.hpp"
#include "finder/paste.hpp"
#include "keyring/sources/key_sources.hpp"
#include "server/daemon/process.hpp"
#include "suci/keys/key_text.hpp"

namespace sidf::cli {
namespace {

/// The content of a regular file that is small enough to be a key or a core's file. Pipes are never read, since that
/// would take their content from the command.
std::optional<SecretBytes> small_file_content(const std::string& file) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(file, unreadable) ||
      std::filesystem::file_size(file, unreadable) > finder::max_paste)
    return std::nullopt;
  try {
    return read_file(file);
  } catch (const SetupError&) {
    return std::nullopt;
  }
}

/// A short log may quote a key, and a NAS message may have a key's size, as hex or as raw octets.
bool holds_a_suci(ByteView content) {
  const auto is_in = [](std::string_view text) {
    return static_cast<bool>(parse_suci(finder::read_paste(text, {}).suci));
  };
  return as_text(content).find("suci-") != std::string_view::npos || is_in(as_text(content)) || is_in(to_hex(content));
}

struct FileAsKey {
  /// Unset if `--key` would not load the file, or if it holds a SUCI.
  std::optional<keyring::KeyEvidence> evidence;
  /// Why `--key` would not load a file that does hold a private key, such as an encrypted one or an RSA key.
  std::string unusable;
};

FileAsKey examine(const std::string& file, const KeyOptions& options) {
  const auto content = small_file_content(file);
  if (!content) return {};
  try {
    const keyring::KeyEvidence evidence = keyring::examine_key_file(file, *content, options.paths);
    return holds_a_suci(*content) ? FileAsKey{} : FileAsKey{evidence};
  } catch (const SetupError& error) {
    return {.unusable = has_private_pem(as_text(*content)) ? error.what() : ""};
  }
}

bool holds_any_key(const std::string& file, const KeyOptions& options) {
  const FileAsKey found = examine(file, options);
  return found.evidence || !found.unusable.empty();
}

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

void take_key_files(std::vector<std::string>& arguments, KeyOptions& options) {
  if (options.key_files.empty()) return;
  server::protect_secrets();
  const auto is_named_like_a_key = [&](const std::filesystem::path& file) {
    return std::any_of(options.key_files.begin(), options.key_files.end(), [&](const std::filesystem::path& key) {
      std::error_code unreadable;
      return key.extension() == file.extension() && !std::filesystem::is_directory(key, unreadable);
    });
  };
  const auto is_input = [&](const std::string& argument) {
    const FileAsKey found = examine(argument, options);
    if (!found.unusable.empty()) print_notice("warning: not taken as --key: " + found.unusable);
    if (found.evidence != keyring::KeyEvidence::size_only) return !found.evidence;
    if (is_named_like_a_key(argument)) return false;
    print_notice(concat(argument, " is read as input; if it is a key, give it a --key of its own"));
    return true;
  };
  const auto keys = std::stable_partition(arguments.begin(), arguments.end(), is_input);
  if (keys == arguments.end()) return;
  print_notice("also taken as --key: " + join({keys, arguments.end()}, ", "));
  options.key_files.insert(options.key_files.end(), keys, arguments.end());
  arguments.erase(keys, arguments.end());
}

std::string key_arguments(const KeyOptions& options) {
  std::string words = options.config_file.empty() ? "" : " -c " + shell_word(options.config_file);
  for (const auto& file : options.key_files) words += " --key " + shell_word(file.string());
  for (const auto& [seen, local] : options.paths.mappings())
    words += concat(" --map-path ", shell_word(seen.string()), "=", shell_word(local.string()));
  return words;
}

void suggest_scan_for_file(const std::string& argument, const KeyOptions& options) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(argument, unreadable)) return;
  if (holds_any_key(argument, options)) {
    print_notice(concat(argument, " holds a key; give it to deconceal or scan with --key ", shell_word(argument)));
  } else {
    print_notice(concat(argument, " is a file; for the SUCIs in a capture or a log, type: sidf scan",
                        key_arguments(options), " ", shell_word(argument)));
  }
}

}  // namespace sidf::cli
