#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "keyring/sources/core_verdict.hpp"
#include "suci/keys/key_set.hpp"

// The keys of `--key`, which come without a configuration that gives them ids and schemes.
namespace sidf::keyring {

/// Which keys to take from a core's file.
enum class CoreKeys : std::uint8_t {
  /// All that sidf can read. Each has `in_core` set, which says what the core would make of it.
  all,
  /// Only those that the core itself would use, under the ids that it gives them. Key files count only if no core's
  /// file is given.
  usable
};

struct LooseKeys {
  std::shared_ptr<const KeySet> keys;
  /// With CoreKeys::usable, one for each core's file. Its usable keys were moved from here to `keys`.
  std::vector<CoreVerdict> verdicts;
};

/// Each of `files` is a core's file, a key file, a YAML file that holds key files, or a folder of all these.
///
/// A key file serves any id, as a key of each scheme that its form allows, so several keys may answer to one SUCI.
/// An entry of a core's file that gives no key is left out with a warning. So is whatever a folder holds besides keys.
/// Throws SetupError.
LooseKeys load_loose_keys(std::span<const std::filesystem::path> files, const PathMap& paths, CoreKeys wanted,
                          Backend backend, std::vector<std::string>& warnings);

/// How plainly a file shows that it holds keys.
enum class KeyEvidence : std::uint8_t {
  /// It has the size of a key, as raw octets, hex or base64. So has any other file of 32 octets.
  size_only,
  /// It is PEM, DER, or a file whose fields name the keys.
  declared
};

/// Throws SetupError if load_loose_keys would refuse the file.
KeyEvidence examine_key_file(const std::filesystem::path& file, ByteView content, const PathMap& paths);

/// The scheme that a word such as `a` or `secp256r1` in a file's name suggests.
std::optional<Scheme> scheme_in_name(const std::filesystem::path& file);

}  // namespace sidf::keyring
