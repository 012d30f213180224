#include <sys/stat.h>
#include <unistd.h>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/hex.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "keyring/sources/key_entry.hpp"
#include "server/daemon/process.hpp"
#include "suci/keys/key_import.hpp"

namespace sidf::cli {
namespace {

/// Replaces the file in one step, since a service may read it at any time. Its owner and its mode stay as they are, and
/// so does a symbolic link that leads to it.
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

KeyName name_of_new_key(const KeygenOptions& options) {
  KeyName name{static_cast<std::uint8_t>(options.id.value_or(1)), profile_named(options.scheme).scheme};
  if (options.scheme_id) name.scheme_id = static_cast<std::uint8_t>(*options.scheme_id);
  return name;
}

/// The path by which the key's entry names its file. It is absolute, since a relative one would be read from the
/// configuration's folder.
std::string path_in_entry(const KeygenOptions& options) {
  return options.seen_as.empty() ? std::filesystem::absolute(options.file).lexically_normal().string()
                                 : options.seen_as;
}

struct KeyPair {
  SecretBytes raw;
  Bytes public_key;
};

KeyPair key_to_write(const KeygenOptions& options, const Profile& profile) {
  const auto with_public_key = [&](const SecretBytes& raw) {
    const auto key = profile.kem().import_private_key(raw, Backend::openssl);
    return KeyPair{raw, {key->public_key().begin(), key->public_key().end()}};
  };
  if (options.old_key_file.empty()) return with_public_key(profile.kem().generate_private_key());
  return with_context(options.old_key_file, [&] {
    return with_public_key(read_private_key(profile, read_file(options.old_key_file), std::nullopt));
  });
}

void keygen_for_sidf(const KeygenOptions& options) {
  const KeyName name = name_of_new_key(options);
  const std::string path = path_in_entry(options);
  const std::string entry = keyring::key_entry(name, path);
  const bool edits = !options.config_file.empty();
  const auto place_of = [](const std::string& file) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(file));
  };
  if (edits && place_of(options.config_file) == place_of(options.file))
    throw SetupError("--out and --config name the same file");
  const std::string config = edits ? keyring::with_key_entry(options.config_file, name, path) : "";

  const Profile& profile = profile_of(name.scheme);
  const KeyPair key = key_to_write(options, profile);
  write_new_private_file(options.file, write_pem_key(profile.kem(), key.raw));
  if (edits) {
    try {
      replace_config(options.config_file, config);
    } catch (const std::exception&) {
      ::unlink(options.file.c_str());  // Nothing uses this file yet, and without it the command can be repeated.
      throw;
    }
  }
  print_result(concat("  - ", entry, "\n  # public key: ", to_hex(key.public_key), "\n"));
  if (edits) {
    print_notice(concat("key ", name.id, " is added to ", options.config_file));
  } else if (keyring::is_profile_a_or_b(name.scheme)) {
    print_notice("this key and its line are for sidf; if another core is to load the key, use --for CORE");
  }
}

void keygen_for_core(const KeygenOptions& options) {
  const keyring::CoreRules& core = keyring::core_named(options.core);
  KeyName name = name_of_new_key(options);
  if (!keyring::is_profile_a_or_b(name.scheme)) throw SetupError(core.name, " has keys only for the schemes A and B");
  const Profile& profile = profile_of(name.scheme);
  if (core.core == keyring::Core::sd_core) {
    name.id = profile.default_scheme_id;
    if (options.id.value_or(name.id) != name.id)
      throw SetupError("SD-Core's key of scheme ", profile.name, " always has id ", name.id);
  }
  if (name.id < core.lowest_id || name.id > core.highest_id)
    throw SetupError(core.name, " takes ids from ", core.lowest_id, " to ", core.highest_id);

  const keyring::CoreProfile& rules = core.profile(name.scheme);
  const bool in_a_file = keyring::is_in_a_file(rules.form);
  const KeyPair key = key_to_write(options, profile);
  SecretBytes content = keyring::write_in_form(rules.form, profile.kem(), key.raw);
  const std::string entry = keyring::core_entry(
      core, name, in_a_file ? path_in_entry(options) : std::string(as_text(content)), key.public_key);
  if (!in_a_file) content.push_back('\n');
  write_new_private_file(options.file, content);
  print_result(entry);
  const bool by_position = core.fields.id.empty() && !core.fields.list.empty();
  print_notice(concat(
      "add this to ", core.home, by_position ? concat(" as entry ", name.id, ", since its position is its id") : "",
      in_a_file ? concat(", and let the core's user read ", options.file) : "; it holds the private key"));
  if (!rules.opens_sucis) {
    print_notice(concat("warning: ", core.name, "'s UDM does not open Profile ", profile.name,
                        ", so this key needs sidf's gateway in front of it"));
  }
}

}  // namespace

int keygen(const KeygenOptions& options) {
  if (options.file == "-")
    throw SetupError("--out must name a file, so that the key is kept with mode 0600; - is not one");
  server::protect_secrets();
  if (options.core.empty()) {
    keygen_for_sidf(options);
  } else {
    keygen_for_core(options);
  }
  return exit_done;
}

}  // namespace sidf::cli
