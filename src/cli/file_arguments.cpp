#include "cli/file_arguments.hpp"

#include <algorithm>
#include <filesystem>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/hex.hpp"
#include "cli/key_options.hpp"
#include "cli/terminal.hpp"
#include "finder/paste.hpp"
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

}  // namespace

bool holds_any_key(const std::string& file, const KeyOptions& options) {
  const FileAsKey found = examine(file, options);
  return found.evidence || !found.unusable.empty();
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
