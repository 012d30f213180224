#pragma once

#include <filesystem>
#include <string>

#include "base/bytes.hpp"
#include "base/secret.hpp"

namespace sidf {

/// The description of the current errno.
std::string system_error_text();

/// Reads a key, certificate or configuration file of up to 4 MiB. Throws SetupError, without the path.
SecretBytes read_file(const std::filesystem::path& path);

/// The first line of a file that holds a passphrase or a PIN.
SecretBytes read_secret_line(const std::filesystem::path& path);

bool others_can_read(const std::filesystem::path& path);

/// Creates a file with mode 0600, and never replaces one. Throws SetupError.
void write_new_private_file(const std::filesystem::path& path, ByteView content);

}  // namespace sidf
