#include "server/daemon/live_config.hpp"

#include <condition_variable>

#include "base/errors.hpp"
#include "server/config/reload.hpp"

namespace sidf::server {
namespace {

/// A reload that takes longer shows as failed, and no longer holds up the next. It still counts if it ends first.
constexpr Duration reload_patience = std::chrono::seconds(3);
/// Longer than a watch takes to report a change, since each attempt ends the watch.
constexpr Duration between_retries = 2 * FileWatch::settling_time;

/// False if it was told to stop.
bool sleep_unless_stopped(const std::stop_token& stop, Duration time) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  return !std::condition_variable_any().wait_for(lock, stop, time, [&] { return stop.stop_requested(); });
}

std::string differing_files(const FileDigests& before, const FileDigests& after) {
  std::vector<std::string> names;
  for (const auto& [path, content] : after) {
    if (const auto earlier = before.find(path); earlier == before.end() || earlier->second != content)
      names.push_back(path.string());
  }
  return join(names, ", ");
}

}  // namespace

LoadedConfig load_recording(const std::filesystem::path& file, FileRecord& record) {
  Config config = record.during([&] { return load_config(file); });
  return {std::move(config), record.digests()};
}

struct LiveConfig::Attempt {
  struct Result {
    LoadedConfig loaded;
    Snapshot snapshot;
    std::vector<std::string> needs_restart;
  };

  std::uint64_t number = 0;
  Trigger trigger = Trigger::signal;
  FileRecord record;
  // The attempt's thread sets these.
  std::optional<Result> result;
  std::string failure;
  bool hsm_unavailable = false;
};

LiveConfig::LiveConfig(EventLoop& loop, std::filesystem::path file, LoadedConfig loaded, std::string instance_id,
                       std::function<void(Event)> on_event)
    : loop_(loop),
      file_(std::move(file)),
      instance_id_(std::move(instance_id)),
      on_event_(std::move(on_event)),
      running_(std::move(loaded)) {
  FileRecord record;
  record.reset(running_.files);
  publish(record.during([&] { return prepare_snapshot(running_.config, instance_id_); }));
  watched_ = record.digests();
  loop_.post([this] { watch(); });
}

LiveConfig::Status LiveConfig::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void LiveConfig::begin(Trigger trigger) {
  if (awaited_) {
    next_ = std::max(trigger, next_.value_or(trigger));
    return;
  }
  awaited_ = true;
  threads_.ask_all_to_stop();
  look_timer_.cancel();
  on_event_(Event::reloading);
  const auto attempt = std::make_shared<Attempt>();
  attempt->number = ++begun_;
  attempt->trigger = trigger;
  attempt_timer_.start(reload_patience, [this, attempt] { report_stuck(*attempt); });
  threads_.start([this, attempt](const std::stop_token&) {
    load(*attempt);
    loop_.post([this, attempt] { conclude(*attempt); });
  });
}

void LiveConfig::load(Attempt& attempt) const {
  // Copied only for a moment, or a thread that is stuck would keep the running keys for ever.
  const auto running = [this] {
    const std::lock_guard lock(mutex_);
    return running_;
  };
  try {
    // A renewed certificate is no reason to ask an HSM anything, and one that is away must not hold it up.
    const FileDigests files = running().files;
    const bool keep_keys =
        attempt.trigger == Trigger::change && attempt.record.during([&] { return are_unchanged(files); });
    attempt.record.reset(keep_keys ? files : FileDigests());
    const LoadedConfig fresh = keep_keys ? running() : load_recording(file_, attempt.record);
    // The guards judge the listeners that are really open, not those that the file now names.
    Reload plan = plan_reload(running().config, fresh.config);
    Snapshot snapshot = attempt.record.during([&] { return prepare_snapshot(plan.effective, instance_id_); });
    attempt.result = {{std::move(plan.effective), fresh.files}, std::move(snapshot), std::move(plan.needs_restart)};
  } catch (const std::exception& error) {
    attempt.failure = error.what();
    attempt.hsm_unavailable = dynamic_cast<const HsmUnavailable*>(&error) != nullptr;
  }
}

void LiveConfig::conclude(Attempt& attempt) {
  if (attempt.number < concluded_) return;
  const std::uint64_t overtaken = attempt.number - std::exchange(concluded_, attempt.number) - 1;
  const bool is_latest = attempt.number == begun_;
  std::optional<Attempt::Result> result = std::exchange(attempt.result, std::nullopt);
  if (result) {
    {
      const std::lock_guard lock(mutex_);
      std::swap(running_, result->loaded);
    }
    watched_ = attempt.record.digests();
    log::adjust(running_.config.log);
    publish(std::move(result->snapshot));
    if (!result->needs_restart.empty())
      log::warn("these changed settings need a restart: " + join(result->needs_restart, ", "));
  } else if (attempt.trigger != Trigger::retry || attempt.failure != last_failure_) {
    log::error("reload failed, so the old configuration goes on serving: " + attempt.failure);
  }
  last_failure_ = attempt.failure;
  {
    const std::lock_guard lock(mutex_);
    ++(result ? status_.reloads_done : status_.reloads_failed);
    status_.reloads_failed += overtaken;
    status_.last_reload_failed = !result || !is_latest;
  }
  on_event_(result ? Event::reloaded : Event::not_reloaded);
  if (!is_latest) return;
  attempt_timer_.cancel();
  // No file will change to say that the HSM is back.
  if (attempt.hsm_unavailable && running_.config.reload_on_change)
    attempt_timer_.start(between_retries, [this] { begin(Trigger::retry); });
  carry_on_after(attempt);
}

void LiveConfig::report_stuck(const Attempt& attempt) {
  {
    const std::lock_guard lock(mutex_);
    status_.last_reload_failed = true;
  }
  log::error(
      concat("a reload is stuck at a file or an HSM, so the old configuration goes on serving; the last file "
             "that it opened is ",
             attempt.record.last_opened().string()));
  on_event_(Event::not_reloaded);
  carry_on_after(attempt);
}

void LiveConfig::carry_on_after(const Attempt& attempt) {
  awaited_ = false;
  for (const auto& [path, content] : attempt.record.digests()) watched_[path] = content;
  if (const auto trigger = std::exchange(next_, std::nullopt)) return begin(*trigger);
  watch();
}

void LiveConfig::watch() {
  threads_.ask_all_to_stop();
  look_timer_.cancel();
  if (!running_.config.reload_on_change) return;
  await_next_look();
  threads_.start([this, files = watched_](const std::stop_token& stop) {
    FileWatch file_watch(files);
    while (sleep_unless_stopped(stop, FileWatch::between_looks)) {
      loop_.post([this, stop, changed = file_watch.look(Clock::now())] {
        if (stop.stop_requested()) return;
        if (!changed) return await_next_look();
        log::info("reloading after a change to " + differing_files(std::exchange(watched_, *changed), *changed));
        begin(Trigger::change);
      });
    }
  });
}

// A look that blocks would miss all changes in silence. A reload meets the same file, and reports it.
void LiveConfig::await_next_look() {
  look_timer_.start(reload_patience, [this] {
    if (concluded_ == begun_) begin(Trigger::change);
  });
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
  status_.backend = running_.config.backend;
}

}  // namespace sidf::server
