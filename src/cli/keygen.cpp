#include <sys/stat.h>
#include <unistd.h>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/hex.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "keyring/sources/key_entry.hpp"
#include "server/daemon/process.hpp"
#include "suci/keys/asn1_key.hpp"

namespace sidf::cli {
namespace {

/// In one step, since a service may read it at any time. The owner and the mode stay, and so does a link to it.
void replace_config(const std::filesystem::path& name, std::string_view text) {
  const std::filesystem::path file = std::filesystem::weakly_canonical(name);
  const std::filesystem::path fresh = concat(file.string(), ".new-", ::getpid());
  write_new_private_file(fresh, as_bytes(text));
  struct stat old {};
  const bool existed = ::stat(file.c_str(), &old) == 0;
  const mode_t mode = existed ? old.st_mode & 0777U : 0644U;
  if ((!existed || ::chown(fresh.c_str(), old.st_uid, old.st_gid) == 0) && ::chmod(fresh.c_str(), mode) == 0 &&
      ::rename(fresh.c_str(), file.c_str()) == 0)
    return;
  const std::string reason = system_error_text();
  ::unlink(fresh.c_str());
  throw SetupError(name.string(), " cannot be replaced: ", reason);
}

}  // namespace

int keygen(const KeygenOptions& options) {
  server::protect_secrets();
  const Profile& profile = profile_named(options.scheme);
  KeyName name{static_cast<std::uint8_t>(options.id), profile.scheme};
  if (options.scheme_id) name.scheme_id = static_cast<std::uint8_t>(*options.scheme_id);
  // A relative path would be read from the configuration's folder.
  const std::string path =
      options.seen_as.empty() ? std::filesystem::absolute(options.file).lexically_normal().string() : options.seen_as;
  const bool edits = !options.config_file.empty();
  const auto place_of = [](const std::string& file) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(file));
  };
  if (edits && place_of(options.config_file) == place_of(options.file))
    throw SetupError("--out and --config name the same file");
  const std::string config = edits ? keyring::with_key_entry(options.config_file, name, path) : "";

  const Kem& kem = profile.kem();
  const SecretBytes raw = kem.generate_private_key();
  const std::string public_key = to_hex(kem.import_private_key(raw, Backend::openssl)->public_key());
  write_new_private_file(options.file, write_pem_key(kem, raw));
  if (edits) {
    try {
      replace_config(options.config_file, config);
    } catch (const std::exception&) {
      ::unlink(options.file.c_str());  // nobody has seen this key, and the command can then be repeated
      throw;
    }
  }
  print_result(concat("  - ", keyring::key_entry(name, path), "\n  # public key: ", public_key, "\n"));
  if (edits) print_notice(concat("key ", name.id, " is added to ", options.config_file));
  return exit_done;
}

}  // namespace sidf::cli
