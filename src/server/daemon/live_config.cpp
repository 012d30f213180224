#include "server/daemon/live_config.hpp"

#include <algorithm>
#include <condition_variable>

#include "base/errors.hpp"
#include "server/config/reload.hpp"

namespace sidf::server {
namespace {

/// A reload that takes longer than this is reported as stuck, and no longer holds up the next one. Its result is still
/// used if it ends before a later reload does.
constexpr Duration reload_patience = std::chrono::seconds(3);
/// Each retry restarts the watch, so the pause between two must be long enough for the watch to report a change.
constexpr Duration between_retries = 2 * FileWatch::settling_time;

/// Returns false if the thread was told to stop.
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

/// One reload.
struct LiveConfig::Attempt {
  struct Result {
    LoadedConfig loaded;
    Snapshot snapshot;
    std::vector<std::string> needs_restart;
    std::vector<std::string> warnings;
  };

  Trigger trigger = Trigger::signal;
  FileRecord record;
  // The reload's thread sets the rest, and the loop reads it once that thread is done.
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
  loop_.post([this] { handle(Input::watch_due); });
}

LiveConfig::Status LiveConfig::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void LiveConfig::handle(Input input) {
  const auto reload_for = [this](Trigger trigger) {
    state_ = State::reloading;
    stop_watch();
    start_reload(trigger);
  };
  switch (input) {
    case Input::signal:
      if (state_ != State::reloading && state_ != State::reloading_with_signal_waiting)
        return reload_for(Trigger::signal);
      state_ = State::reloading_with_signal_waiting;
      return;
    case Input::files_changed: return reload_for(Trigger::change);
    case Input::retry_due: return reload_for(Trigger::retry);
    case Input::reload_over:
      if (state_ == State::reloading_with_signal_waiting) return reload_for(Trigger::signal);
      [[fallthrough]];
    case Input::watch_due:
      stop_watch();
      state_ = running_.config.reload_on_change ? State::watching : State::idle;
      if (state_ == State::watching) start_watch();
      return;
    case Input::look_ended: return await_next_look();
    case Input::look_overdue:
      // A look that blocks would miss all changes in silence. A reload meets the same file, and reports it.
      if (unfinished_.empty()) reload_for(Trigger::change);
      return;
  }
}

void LiveConfig::start_reload(Trigger trigger) {
  on_event_(Event::reloading);
  const auto attempt = unfinished_.emplace_back(std::make_shared<Attempt>());
  attempt->trigger = trigger;
  reload_timer_.start(reload_patience, [this, attempt] { report_stuck(*attempt); });
  threads_.start([this, attempt](const std::stop_token&) {
    load(*attempt);
    loop_.post([this, attempt] { conclude(attempt); });
  });
}

void LiveConfig::load(Attempt& attempt) const {
  // Each use takes a new copy and drops it. If a thread got stuck with one, the old keys would stay in memory for ever.
  const auto running = [this] {
    const std::lock_guard lock(mutex_);
    return running_;
  };
  try {
    // If only certificates have changed, the keys are kept, so that an HSM that is away cannot hold up a renewal.
    const FileDigests files = running().files;
    const bool keep_keys =
        attempt.trigger == Trigger::change && attempt.record.during([&] { return are_unchanged(files); });
    attempt.record.reset(keep_keys ? files : FileDigests());
    const LoadedConfig fresh = keep_keys ? running() : load_recording(file_, attempt.record);
    Reload plan = plan_reload(running().config, fresh.config);
    if (attempt.trigger != Trigger::signal) keep_restrictions(running().config, plan);
    // The guards judge the plan, since it has the listeners that are really open, whatever the file now names.
    Snapshot snapshot = attempt.record.during([&] { return prepare_snapshot(plan.effective, instance_id_); });
    attempt.result = {{std::move(plan.effective), fresh.files},
                      std::move(snapshot),
                      std::move(plan.needs_restart),
                      std::move(plan.warnings)};
  } catch (const std::exception& error) {
    attempt.failure = error.what();
    attempt.hsm_unavailable = dynamic_cast<const HsmUnavailable*>(&error) != nullptr;
  }
}

void LiveConfig::conclude(const std::shared_ptr<Attempt>& attempt) {
  const auto place = std::find(unfinished_.begin(), unfinished_.end(), attempt);
  if (place == unfinished_.end()) return;  // a later reload has ended first
  const auto overtaken = static_cast<std::uint64_t>(place - unfinished_.begin());
  unfinished_.erase(unfinished_.begin(), place + 1);
  const bool is_latest = unfinished_.empty();

  std::optional<Attempt::Result> result = std::exchange(attempt->result, std::nullopt);
  if (result) {
    {
      const std::lock_guard lock(mutex_);
      std::swap(running_, result->loaded);
    }
    watched_ = attempt->record.digests();
    log::adjust(running_.config.log);
    publish(std::move(result->snapshot));
    for (const std::string& warning : result->warnings) log::warn(warning);
    if (!result->needs_restart.empty())
      log::warn("these changed settings need a restart: " + join(result->needs_restart, ", "));
  } else if (attempt->trigger != Trigger::retry || attempt->failure != last_failure_) {
    log::error("reload failed, so the old configuration goes on serving: " + attempt->failure);
  }
  last_failure_ = attempt->failure;
  {
    const std::lock_guard lock(mutex_);
    ++(result ? status_.reloads_done : status_.reloads_failed);
    status_.reloads_failed += overtaken;
    status_.last_reload_failed = !result || !is_latest;
  }
  on_event_(result ? Event::reloaded : Event::not_reloaded);
  if (!is_latest) return;

  reload_timer_.cancel();
  // No file will change to say that the HSM is back.
  if (attempt->hsm_unavailable && running_.config.reload_on_change)
    reload_timer_.start(between_retries, [this] { handle(Input::retry_due); });
  for (const auto& [path, content] : attempt->record.digests()) watched_[path] = content;
  handle(Input::reload_over);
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
  for (const auto& [path, content] : attempt.record.digests()) watched_[path] = content;
  handle(Input::reload_over);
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

void LiveConfig::start_watch() {
  await_next_look();
  threads_.start([this, files = watched_](const std::stop_token& stop) {
    FileWatch file_watch(files);
    while (sleep_unless_stopped(stop, FileWatch::between_looks)) {
      loop_.post([this, stop, changed = file_watch.look(Clock::now())] {
        if (stop.stop_requested()) return;
        if (!changed) return handle(Input::look_ended);
        log::info("reloading after a change to " + differing_files(std::exchange(watched_, *changed), *changed));
        handle(Input::files_changed);
      });
    }
  });
}

void LiveConfig::stop_watch() {
  threads_.ask_all_to_stop();  // only the watch's thread heeds that
  watch_timer_.cancel();
}

void LiveConfig::await_next_look() {
  watch_timer_.start(reload_patience, [this] { handle(Input::look_overdue); });
}

}  // namespace sidf::server
