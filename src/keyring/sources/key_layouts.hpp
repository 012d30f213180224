#pragma once

#include <optional>
#include <string>
#include <vector>

#include "keyring/yaml/yaml_value.hpp"
#include "suci/scheme/profile.hpp"

// Where other cores keep their keys: in their own files, or wrapped in Helm values and Kubernetes objects.
namespace sidf::keyring {

enum class Core : std::uint8_t { open5gs, free5gc, oai, magma };

struct CoreKey {
  Core core;
  /// Unset if the layout has no ids.
  std::optional<std::uint8_t> id;
  Scheme scheme;
  /// Open5GS names a file here, and the others hold the key itself.
  YamlValue private_key;
  std::optional<YamlValue> public_key;
};

/// The one set of keys in a file's documents; empty if there is none. Throws SetupError if there are different sets.
std::vector<CoreKey> find_core_keys(const std::vector<YamlValue>& documents, std::vector<std::string>& warnings);

/// Whether there is any set, whole or not.
bool has_core_keys(const std::vector<YamlValue>& documents);

/// The key in an answer of Ella Core's API, whose JSON gives it no id or scheme. Unset for any other content.
std::optional<SecretBytes> find_wrapped_key(const std::filesystem::path& file, ByteView content);

/// The error for a file in which find_core_keys found nothing.
SetupError no_core_keys(const std::filesystem::path& file);

}  // namespace sidf::keyring
