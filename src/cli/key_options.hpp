#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "keyring/sources/loose_keys.hpp"
#include "report/ue_settings.hpp"
#include "server/config/config.hpp"

// Loads the keys that `-c` or `--key` names. Each function that reads a key first protects the process's memory, and
// throws SetupError if the keys cannot be loaded.
namespace sidf::cli {

/// Loads the configuration of `-c`. If the file is a key or another core's, the error points to `--key`.
server::Config read_config(const KeyOptions& options);

/// The same, and prints the configuration's warnings.
server::Config load_config_for_command(const KeyOptions& options);

/// Loads the files of `--key`, and prints their warnings.
keyring::LooseKeys load_key_files(const KeyOptions& options, keyring::CoreKeys wanted = keyring::CoreKeys::all);

/// The keys of whichever option is set, for the commands that need only their public halves. Null if neither is.
std::shared_ptr<const KeySet> load_given_keys(const KeyOptions& options);

/// The keys that a UE of `network` could be given, each with the id that it would send: all, or those that serve `id`.
/// A key file states neither its id nor, if it holds bare octets, its scheme, so these are guessed from its name.
std::vector<report::OfferedKey> keys_on_offer(const KeyOptions& options, const KeySet& keys,
                                              const std::optional<HomeNetwork>& network,
                                              std::optional<std::uint8_t> id);

/// The options as they were typed, each after a space, for a command that a message suggests.
std::string key_arguments(const KeyOptions& options);

}  // namespace sidf::cli
