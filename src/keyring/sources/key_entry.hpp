#pragma once

#include <filesystem>
#include <string>

#include "suci/scheme/profile.hpp"

// Writing an entry of a configuration's `keys`.
namespace sidf::keyring {

/// On one line, in braces.
std::string key_entry(const KeyName& name, const std::string& key_file);

/// The text of `config`, which need not exist, with the entry first under `keys` and all else as it is. Throws
/// SetupError if the id is taken, or the file has a shape that the entry cannot safely be put into.
std::string with_key_entry(const std::filesystem::path& config, const KeyName& name, const std::string& key_file);

}  // namespace sidf::keyring
