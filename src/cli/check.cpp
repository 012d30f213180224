#include "base/errors.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "server/access/audit_file.hpp"
#include "server/daemon/preparation.hpp"
#include "server/daemon/process.hpp"
#include "server/daemon/readiness.hpp"

namespace sidf::cli {

int check(const CheckOptions& options) {
  const std::string& config_file = options.keys.config_file;
  if (config_file.empty()) throw SetupError("check needs a configuration with -c");
  for (const std::string& warning : server::protect_secrets()) print_notice("warning: " + warning);
  const server::Config config = server::load_config(config_file);
  const server::Snapshot snapshot = server::prepare_snapshot(config, config.instance_id);
  for (const auto& warnings : {snapshot.warnings, server::expiry_warnings(snapshot, std::time(nullptr))}) {
    for (const std::string& warning : warnings) print_notice("warning: " + warning);
  }
  if (config.audit_file) server::AuditFile::check_writable(*config.audit_file);
  const std::size_t count = config.keys->keys().size();
  print_result(concat(printable(config_file), ": ok, ", count, count == 1 ? " key" : " keys", ", back end ",
                      backend_name(config.backend), "\n"));
  return exit_done;
}

}  // namespace sidf::cli
