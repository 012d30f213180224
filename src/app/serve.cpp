#include <cstdlib>
#include <optional>

#include "app/commands.hpp"
#include "app/hsm_wait.hpp"
#include "base/errors.hpp"
#include "service/daemon.hpp"

namespace sidf::app {

int serve(const std::string& config_file) {
  hold_signals();
  const std::vector<std::string> warnings = protect_secrets();
  std::optional<Config> config = load_config_once_hsms_answer(config_file);
  if (!config) return exit_done;
  const log::Sink sink(config->log);
  for (const std::string& warning : warnings) log::warn(warning);
  std::optional<Daemon> daemon;
  try {
    daemon.emplace(config_file, *config);
  } catch (const SetupError& error) {
    if (!log::enabled(log::Level::error)) throw;
    log::error(error.what());
    return exit_usage;
  }
  config.reset();  // or its keys would outlive a reload
  const bool drained = daemon->run();
  log::info("stopped");
  if (drained) return exit_done;
  // A thread is stuck, and so the service cannot be taken apart. The pause is for the log's last lines.
  std::this_thread::sleep_for(std::chrono::milliseconds(100));
  std::_Exit(exit_done);
}

}  // namespace sidf::app
