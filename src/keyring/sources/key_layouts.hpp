#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "keyring/sources/cores.hpp"
#include "keyring/yaml/yaml_value.hpp"
#include "suci/keys/key_import.hpp"

// Finds the keys of other cores: in their own files, or wrapped in Helm values and Kubernetes objects.
namespace sidf::keyring {

/// One key's entry in a core's file, as it is written there. Any of its fields may be missing or wrong.
struct CoreEntry {  // NOLINT(bugprone-exception-escape): only an invalid YAML node throws, and a YamlValue has none
  const CoreRules* core;
  /// The mapping that holds the entry's fields.
  YamlValue fields;
  /// Counted from 1. For SD-Core, Profile A's fields are 1 and Profile B's are 2.
  std::size_t position;
  /// The entry stands in place of the list, without a dash.
  bool is_lone = false;
  /// The list is in the core's own file, but not where the core reads it, as after a slip in the indentation.
  bool is_misplaced = false;

  /// The id that the entry states or has by its position. Unset if it is no number from 0 to 255.
  std::optional<std::uint8_t> id() const;
  /// Takes each spelling that sidf knows, which are more than the core takes. Unset for any other.
  std::optional<Scheme> scheme() const;
  /// Whether this is an entry for the null scheme, which OAI's files have. It needs no key.
  bool is_for_null_scheme() const;
  /// One of the core's fields, such as `core->fields.public_key`. Unset if it is missing or empty.
  std::optional<YamlValue> find(std::string_view field) const;
};

/// An entry that has all that sidf needs to load its key.
struct CoreKey {
  const CoreRules* core;
  /// Unset for SD-Core's fields. Early free5GC has the same fields and ignores the id, so sidf lets them serve any.
  std::optional<std::uint8_t> id;
  Scheme scheme;
  /// Open5GS names a file here, and the others hold the key itself.
  YamlValue private_key;
  std::optional<YamlValue> public_key;
};

/// The entries of the one set of keys in a file's documents, or none. Throws SetupError if there are different sets.
std::vector<CoreEntry> find_core_entries(const std::vector<YamlValue>& documents, std::vector<std::string>& warnings);

/// Unset for an entry of the null scheme. Throws SetupError if a field is missing or wrong.
std::optional<CoreKey> read_core_key(const CoreEntry& entry);

/// Calls read_core_key for each entry that find_core_entries gives.
std::vector<CoreKey> find_core_keys(const std::vector<YamlValue>& documents, std::vector<std::string>& warnings);

/// Whether the documents hold any core's entries, valid or not.
bool has_core_keys(const std::vector<YamlValue>& documents);

/// Parses a file that should be a core's. Throws SetupError if it is not YAML. If it also has none of the fields that
/// hold keys, it is probably in another core's syntax, so the error is no_core_keys and does not blame the YAML.
std::vector<YamlValue> load_core_file(const std::filesystem::path& file, ByteView content, const PathMap& paths);

/// The error for a file in which find_core_keys found nothing.
NotAKey no_core_keys(const std::filesystem::path& file);

/// A key file that a YAML value holds, as the values of a ConfigMap or a Secret do.
struct EmbeddedKey {
  /// The fields that lead to it, such as `data.curve25519-1.key`.
  std::string name;
  /// `file:line`.
  std::string place;
  SecretBytes pem;
};

/// The values that are a private key in PEM, as it is or in base64.
std::vector<EmbeddedKey> find_embedded_keys(const std::vector<YamlValue>& documents);

/// The key in an answer of Ella Core's API, whose JSON gives it no id or scheme. Unset for any other content.
std::optional<SecretBytes> find_wrapped_key(const std::filesystem::path& file, ByteView content);

}  // namespace sidf::keyring
