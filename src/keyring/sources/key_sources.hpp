#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "suci/keys/key_set.hpp"

// The keys of a sidf configuration.
namespace sidf::keyring {

class YamlValue;

struct ConfiguredKeys {
  std::vector<Key> keys;
  /// Whether `keys_from` named a file of free5GC or SD-Core.
  bool from_free5gc = false;
};

/// Loads the keys that a configuration's `keys` and `keys_from` name. Throws SetupError.
ConfiguredKeys load_keys(const YamlValue& root, Backend backend, std::vector<std::string>& warnings);

/// Whether this is another core's file with keys, as `keys_from` takes. False too if it cannot be read.
bool holds_core_keys(const std::filesystem::path& file);
bool holds_core_keys(const std::filesystem::path& file, ByteView content);

}  // namespace sidf::keyring
