#include "app/hsm_wait.hpp"

#include <csignal>
#include <cstdlib>
#include <future>

#include "app/commands.hpp"
#include "base/errors.hpp"
#include "telemetry/log.hpp"
#include "yaml/yaml_value.hpp"

namespace sidf::app {
namespace {

bool told_to_stop_within(std::chrono::seconds wait) {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT}) sigaddset(&signals, signal);
  const timespec timeout{wait.count(), 0};
  return sigtimedwait(&signals, nullptr, &timeout) > 0;
}

/// A module may block for as long as its HSM is out of reach, and only leaving the process interrupts it.
Config load_unless_stopped(const std::string& file) {
  std::future<Config> loading = std::async(std::launch::async, [&] { return load_config(file); });
  while (loading.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
    if (told_to_stop_within({})) std::_Exit(exit_done);
  }
  return loading.get();
}

/// The level is not taken over: why the service does not start is always said.
log::Settings log_settings_while_waiting(const std::string& file) {
  const auto section = YamlValue::load(file).find("log");
  const auto format = section ? section->find("format") : std::nullopt;
  return {.format = format && format->text() == "json" ? log::Format::json : log::Format::text};
}

}  // namespace

std::optional<Config> load_config_once_hsms_answer(const std::string& file) {
  constexpr unsigned tries_between_reminders = 30;
  std::optional<log::Sink> sink;
  std::string last_reason;
  for (unsigned tries = 0;; ++tries) {
    try {
      return load_unless_stopped(file);
    } catch (const HsmUnavailable& error) {
      if (!sink) sink.emplace(log_settings_while_waiting(file));
      if (error.what() != last_reason || tries % tries_between_reminders == 0)
        log::error(concat("waiting for an HSM: ", error.what()));
      last_reason = error.what();
    }
    if (told_to_stop_within(std::chrono::seconds(1))) return std::nullopt;
  }
}

}  // namespace sidf::app
