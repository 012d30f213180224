#pragma once

#include <filesystem>
#include <string>

#include "keyring/sources/cores.hpp"
#include "suci/scheme/profile.hpp"

// Writes the entry for a new key, in sidf's configuration or in another core's file.
namespace sidf::keyring {

/// An entry of sidf's `keys`, such as `{id: 1, scheme: A, file: /etc/sidf/1.pem}`.
std::string key_entry(const KeyName& name, const std::string& key_file);

/// The lines for a core's own file, indented as in the file that the core ships. `private_key` is the path of the key's
/// file if the core wants one, and else the key itself in the core's form.
std::string core_entry(const CoreRules& core, const KeyName& name, const std::string& private_key, ByteView public_key);

/// Returns the text of `config`, which need not exist, with the entry added first under `keys` and all else as it is.
/// Throws SetupError if the id is taken, or if the file has a shape that the entry cannot safely be put into.
std::string with_key_entry(const std::filesystem::path& config, const KeyName& name, const std::string& key_file);

}  // namespace sidf::keyring
