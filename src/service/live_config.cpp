#include "service/live_config.hpp"

#include "base/text.hpp"
#include "config/reload.hpp"
#include "nrf/profile.hpp"

namespace sidf {

LiveConfig::LiveConfig(std::filesystem::path file, Config config)
    : file_(std::move(file)),
      running_(std::move(config)),
      instance_id_(running_.instance_id.empty() ? random_uuid() : running_.instance_id) {
  publish(prepare_snapshot(running_, instance_id_));
}

LiveConfig::Status LiveConfig::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

bool LiveConfig::reload() {
  bool done = false;
  try {
    // The guards judge the listeners that are really open, not those that the file now names.
    Reload plan = plan_reload(running_, load_config(file_));
    Snapshot snapshot = prepare_snapshot(plan.effective, instance_id_);
    running_ = std::move(plan.effective);
    log::adjust(running_.log);
    publish(std::move(snapshot));
    if (!plan.needs_restart.empty())
      log::warn("these changed settings need a restart: " + join(plan.needs_restart, ", "));
    done = true;
  } catch (const std::exception& error) {
    log::error(concat("reload failed, so the old configuration goes on serving: ", error.what()));
  }
  const std::lock_guard lock(mutex_);
  ++(done ? status_.reloads_done : status_.reloads_failed);
  status_.last_reload_failed = !done;
  return done;
}

void LiveConfig::publish(Snapshot snapshot) {
  for (const Key& key : snapshot.keys->keys()) {
    log::info(concat("key ", key.id_text(), ": scheme ", key.profile->name,
                     key.network ? " for " + network_name(*key.network) : "", " (", key.origin, ")"));
  }
  for (const std::string& warning : snapshot.warnings) log::warn(warning);
  SharedSnapshot shared = std::make_shared<const Snapshot>(std::move(snapshot));
  const std::lock_guard lock(mutex_);
  status_.snapshot.swap(shared);
  status_.backend = running_.backend;
}

}  // namespace sidf
