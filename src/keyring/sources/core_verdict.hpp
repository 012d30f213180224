#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "keyring/sources/key_layouts.hpp"
#include "suci/keys/key_set.hpp"

// Judges the keys in a core's file by that core's rules, which are stricter than sidf's own.
namespace sidf::keyring {

/// A reason why a core cannot use a key. Neither text holds anything of a private key.
struct Flaw {
  std::string cause;
  /// The edit or the command that mends it.
  std::string remedy;
};

struct KeyVerdict {
  CoreEntry entry;
  /// The key that the entry is meant to hold, under the entry's id. Unset if none can be read from it.
  std::optional<Key> key;
  /// The core can use the key exactly if this is empty.
  std::vector<Flaw> flaws;

  /// Such as `key 1, scheme A`.
  std::string name() const;
};

struct CoreVerdict {
  std::filesystem::path file;
  const CoreRules* core = nullptr;
  /// In the order of the file. Harmless entries for the null scheme are left out.
  std::vector<KeyVerdict> keys;
  /// The PLMNs that the file states, if any.
  std::vector<ServedNetwork> networks;
};

/// Judges the entries that find_core_entries found in `documents`. Throws SetupError if a key file exists but cannot
/// be read, since the core, which runs as another user, may be able to.
CoreVerdict judge_core_entries(const std::vector<CoreEntry>& entries, const std::vector<YamlValue>& documents,
                               Backend backend, std::vector<std::string>& warnings);

}  // namespace sidf::keyring
