#include <algorithm>
#include <ctime>
#include <span>

#include "base/errors.hpp"
#include "cli/check_ue.hpp"
#include "cli/commands.hpp"
#include "cli/key_options.hpp"
#include "cli/terminal.hpp"
#include "server/access/audit_file.hpp"
#include "server/daemon/preparation.hpp"
#include "server/daemon/process.hpp"
#include "server/daemon/readiness.hpp"
#include "suci/keys/published.hpp"

namespace sidf::cli {
namespace {

/// Reports on every file, also after a mismatch. `unusable` has the public keys that the core cannot use.
bool all_ues_fit(const CheckOptions& options, const KeySet& keys, std::span<const Bytes> unusable = {}) {
  bool all_fit = true;
  for (const std::filesystem::path& file : options.ue_files) all_fit = check_ue(file, keys, unusable) && all_fit;
  return all_fit;
}

int check_configuration(const CheckOptions& options) {
  print_warnings(server::protect_secrets());
  const server::Config config = read_config(options.keys);
  const server::Snapshot snapshot = server::prepare_snapshot(config, config.instance_id);
  print_warnings(snapshot.warnings);
  print_warnings(server::expiry_warnings(snapshot, std::time(nullptr)));
  if (config.audit_file) server::AuditFile::check_writable(*config.audit_file);
  const std::size_t count = config.keys->keys().size();
  print_result(concat(printable(options.keys.config_file), ": ok, ", count, count == 1 ? " key" : " keys",
                      ", back end ", backend_name(config.backend), "\n"));
  return all_ues_fit(options, *config.keys) ? exit_done : exit_refused;
}

/// Returns whether the core can use every key.
bool print_verdict(const keyring::CoreVerdict& verdict) {
  const std::string_view core = verdict.core->name;
  std::string lines;
  std::size_t usable = 0;
  for (const keyring::KeyVerdict& key : verdict.keys) {
    if (key.flaws.empty()) ++usable;
    lines += concat("  ", key.name(), " (line ", key.entry.fields.line(), "): ", core,
                    key.flaws.empty() ? " can use it\n" : " cannot use it\n");
    for (const keyring::Flaw& flaw : key.flaws)
      lines += concat("    Cause: ", printable(flaw.cause), ".\n    To mend it, ", printable(flaw.remedy), ".\n");
  }
  print_result(concat(printable(verdict.file.string()), ": ", core, " can use ", usable, " of ", verdict.keys.size(),
                      verdict.keys.size() == 1 ? " key\n" : " keys\n", lines));
  return usable == verdict.keys.size();
}

int check_core_files(const CheckOptions& options) {
  const keyring::LooseKeys loaded = load_key_files(options.keys, keyring::CoreKeys::usable);
  bool all_usable = true;
  std::vector<Bytes> unusable;
  for (const keyring::CoreVerdict& verdict : loaded.verdicts) {
    all_usable = print_verdict(verdict) && all_usable;
    for (const keyring::KeyVerdict& each : verdict.keys) {
      if (!each.key) continue;  // A key that the core can use has been moved to `loaded.keys`.
      const ByteView public_key = each.key->private_key->public_key();
      unusable.emplace_back(public_key.begin(), public_key.end());
    }
  }
  for (const auto& [key, id] : keys_on_offer(options.keys, *loaded.keys, std::nullopt, std::nullopt)) {
    if (key->any_id) {
      print_result(concat(printable(key->file), ": a key of scheme ", key->profile->name,
                          "; to judge it as a core would, give the core's file that names it\n"));
    }
    if (is_published_key(key->private_key->public_key()))
      print_notice(concat("warning: ", key->name(), " is a published test key, so anyone can unmask its SIMs"));
  }
  return all_ues_fit(options, *loaded.keys, unusable) && all_usable ? exit_done : exit_refused;
}

}  // namespace

int check(const CheckOptions& options) {
  if (!options.keys.config_file.empty()) return check_configuration(options);
  if (options.keys.key_files.empty())
    throw SetupError("check needs a sidf configuration with -c FILE, or a core's own file with --key FILE");
  return check_core_files(options);
}

}  // namespace sidf::cli
