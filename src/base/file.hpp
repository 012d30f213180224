#pragma once

#include <filesystem>
#include <string>

#include "base/bytes.hpp"
#include "base/secret.hpp"

namespace sidf {

/// The description of the current errno.
std::string system_error_text();

/// Reads a key, certificate or configuration file of up to 4 MiB. Throws a SetupError that does not name the path,
/// which the caller adds.
SecretBytes read_file(const std::filesystem::path& path);

/// An observer is told of each call of read_file on one thread. That is how the service learns which files a
/// configuration consists of, so that it can watch them, and which file a stuck reload is waiting for.
class ReadObserver {
 public:
  /// While it exists, `observer` observes this thread.
  class Scope {
   public:
    explicit Scope(ReadObserver& observer);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();
  };

  virtual ~ReadObserver() = default;
  virtual void on_opening(const std::filesystem::path& path) = 0;
  /// This is not called if the read fails.
  virtual void on_read(const std::filesystem::path& path, ByteView content) = 0;
};

/// The first line of a file that holds a passphrase or a PIN.
SecretBytes read_secret_line(const std::filesystem::path& path);

bool others_can_read(const std::filesystem::path& path);

/// Creates a file with mode 0600, and never replaces one. Throws SetupError.
void write_new_private_file(const std::filesystem::path& path, ByteView content);

}  // namespace sidf
