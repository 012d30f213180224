#pragma once

#include <string>
#include <vector>

#include "cli/commands.hpp"

// Tells whether an argument that names a file is a key or input, for people who give one in the place of the other.
namespace sidf::cli {

/// Whether the file holds a private key, even one that `--key` would not load, such as an encrypted one.
bool holds_any_key(const std::string& file, const KeyOptions& options);

/// A shell turns `--key hnet/*.key` into one key and further arguments. This moves those arguments to the keys.
///
/// An argument is a key if `--key` would load it and it holds no SUCI. Any 32 octets would load, so a file of bare
/// octets counts only if its name has the same extension as a file that follows `--key`.
void take_key_files(std::vector<std::string>& arguments, KeyOptions& options);

/// If `argument`, which is no SUCI, names a file, prints the command that reads it.
void suggest_scan_for_file(const std::string& argument, const KeyOptions& options);

}  // namespace sidf::cli
