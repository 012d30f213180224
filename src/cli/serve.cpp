#include <optional>
#include <thread>

#include "base/errors.hpp"
#include "base/forced_exit.hpp"
#include "cli/commands.hpp"
#include "keyring/yaml/yaml_value.hpp"
#include "server/daemon/daemon.hpp"
#include "server/daemon/process.hpp"

namespace sidf::cli {
namespace {

#ifdef SIDF_SANITIZED
constexpr std::chrono::seconds longest_teardown{12};  // a sanitizer's checks at exit are slow, and must not be cut off
#else
constexpr std::chrono::seconds longest_teardown{2};
#endif

/// The log's format, from a configuration that does not load yet. Its level is ignored, so that the reason why the
/// service does not start is always logged.
log::Settings log_settings_before_start(const std::string& file) {
  const auto section = keyring::YamlValue::load(file).find("log");
  const auto format = section ? section->find("format") : std::nullopt;
  return {.format = format && format->text() == "json" ? log::Format::json : log::Format::text};
}

/// Loads the configuration, and tries again every second while an HSM is unavailable. Any other fault throws
/// SetupError.
server::LoadedConfig load_once_hsms_answer(const std::string& file) {
  constexpr unsigned tries_between_reminders = 30;
  std::optional<log::Sink> sink;
  std::string last_reason;
  for (unsigned tries = 0;; ++tries) {
    try {
      server::FileRecord record;
      return server::load_recording(file, record);
    } catch (const HsmUnavailable& error) {
      if (!sink) sink.emplace(log_settings_before_start(file));
      if (error.what() != last_reason || tries % tries_between_reminders == 0)
        log::error(concat("waiting for an HSM: ", error.what()));
      last_reason = error.what();
    }
    std::this_thread::sleep_for(std::chrono::seconds(1));
  }
}

}  // namespace

int serve(const std::string& config_file) {
  server::take_signals();
  const std::vector<std::string> warnings = server::protect_secrets();
  std::optional<server::LoadedConfig> loaded = load_once_hsms_answer(config_file);
  const log::Sink sink(loaded->config.log);
  for (const std::string& warning : warnings) log::warn(warning);
  std::optional<server::Daemon> daemon;
  try {
    daemon.emplace(config_file, loaded->config, loaded->files);
  } catch (const SetupError& error) {
    if (!log::enabled(log::Level::error)) throw;
    log::error(error.what());
    return exit_usage;
  }
  loaded.reset();  // or its keys would outlive a reload
  const bool drained = daemon->run();
  log::info("stopped");
  // Taking the service apart waits for each of its threads, and one may be stuck at a file or at the log's reader.
  server::exit_within(longest_teardown);
  if (drained) return exit_done;
  // Requests are still under way, so it cannot be taken apart. The pause is for the log's last lines.
  std::this_thread::sleep_for(std::chrono::milliseconds(100));
  exit_by_force(exit_done);
}

}  // namespace sidf::cli
