#pragma once

#include <string>
#include <vector>

#include "config/yaml_value.hpp"
#include "keys/key_set.hpp"

namespace sidf {

/// Loads the keys that a configuration's `keys` and `keys_from` name. Throws SetupError.
std::vector<Key> load_keys(const YamlValue& root, Backend backend, std::vector<std::string>& warnings);

}  // namespace sidf
