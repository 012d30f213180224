#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "suci/keys/key_set.hpp"

// Keys without a configuration.
namespace sidf::keyring {

/// Each path is a file that `keys_from` reads, a key, or a folder of such files. A key serves any id of each scheme
/// that its form allows, and keys may be rivals. What a core's file names and is missing, and what a folder holds
/// besides keys, is left out with a warning. Throws SetupError.
std::shared_ptr<const KeySet> load_loose_keys(std::span<const std::filesystem::path> paths, Backend backend,
                                              std::vector<std::string>& warnings);

/// Whether `load_loose_keys` finds a key in this file.
bool holds_loose_keys(const std::filesystem::path& file, ByteView content);

/// What a word such as `a` or `secp256r1` in a file's name says.
std::optional<Scheme> scheme_in_name(const std::filesystem::path& file);

}  // namespace sidf::keyring
