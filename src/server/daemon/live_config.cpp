#include "server/daemon/live_config.hpp"

#include <algorithm>
#include <condition_variable>
#include <system_error>

#include "base/errors.hpp"
#include "server/config/reload.hpp"

namespace sidf::server {
namespace {

/// A reload that takes longer than this is overdue: it is logged, and no longer holds up the next one. Its result is
/// still used if it ends before a later reload does.
constexpr std::chrono::seconds reload_patience{3};
/// The same for the time from one look at the files to the end of the next.
constexpr Duration look_patience = std::chrono::seconds(3);
/// Each retry restarts the watch, so the pause between two must be long enough for the watch to report a change.
constexpr Duration between_retries = 2 * FileWatch::settling_time;

/// Returns false if the thread was told to stop.
bool sleep_unless_stopped(const std::stop_token& stop, Duration time) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  return !std::condition_variable_any().wait_for(lock, stop, time, [&] { return stop.stop_requested(); });
}

bool passes_by_itself(const std::exception& error) {
  const auto* from_system = dynamic_cast<const std::system_error*>(&error);
  return dynamic_cast<const HsmUnavailable*>(&error) != nullptr ||
         (from_system != nullptr && from_system->code() == std::errc::resource_unavailable_try_again);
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
  /// Whether the same files may load later, because an HSM was away or the system had no thread to spare.
  bool worth_retrying = false;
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
  Status status = status_;
  status.last_reload_failed = status.last_reload_failed || state_ == State::blind;
  return status;
}

void LiveConfig::handle(Input input) {
  const State next = state_after(input);
  const std::lock_guard lock(mutex_);
  state_ = next;
}

// While a reload runs, the watch and the retry are stopped, so only `signal` and `reload_over` can come.
LiveConfig::State LiveConfig::state_after(Input input) {
  const auto reload_for = [this](Trigger trigger) {
    stop_watch();
    start_reload(trigger);
    return State::reloading;
  };
  switch (input) {
    case Input::signal:
      if (state_ == State::reloading || state_ == State::reloading_with_signal_waiting)
        return State::reloading_with_signal_waiting;
      return reload_for(Trigger::signal);
    case Input::files_changed: return reload_for(Trigger::change);
    case Input::retry_due: return reload_for(Trigger::retry);
    case Input::reload_over:
      if (state_ == State::reloading_with_signal_waiting) return reload_for(Trigger::signal);
      [[fallthrough]];
    case Input::watch_due:
      stop_watch();
      if (!running_.config.reload_on_change) return State::idle;
      return start_watch() ? State::watching : State::blind;
    case Input::look_ended:
      if (state_ == State::watching && std::exchange(blindness_told_, false)) log::info("reload_on_change works again");
      await_next_look();
      return State::watching;
    case Input::look_overdue: break;
  }
  report_blindness(concat("it is still waiting for ", watch_->current_file().string()));
  return State::blind;
}

void LiveConfig::start_reload(Trigger trigger) {
  on_event_(Event::reloading);
  const auto attempt = unfinished_.emplace_back(std::make_shared<Attempt>());
  attempt->trigger = trigger;
  reload_timer_.start(reload_patience, [this, attempt] { report_overdue(*attempt); });
  const auto finish = [this, attempt] { loop_.post([this, attempt] { conclude(attempt); }); };
  try {
    threads_.start([this, attempt, finish](const std::stop_token&) {
      load(*attempt);
      finish();
    });
  } catch (const std::system_error& error) {
    attempt->failure = concat("cannot start a thread: ", error.what());
    attempt->worth_retrying = true;
    finish();
  }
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
    attempt.worth_retrying = passes_by_itself(error);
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
  on_event_(result ? Event::reloaded : Event::failed);
  if (!is_latest) return;

  reload_timer_.cancel();
  // No file will change to say that an HSM is back, or that threads can start again.
  if (attempt->worth_retrying && running_.config.reload_on_change)
    reload_timer_.start(between_retries, [this] { handle(Input::retry_due); });
  for (const auto& [path, content] : attempt->record.digests()) watched_[path] = content;
  handle(Input::reload_over);
}

void LiveConfig::report_overdue(const Attempt& attempt) {
  {
    const std::lock_guard lock(mutex_);
    status_.last_reload_failed = true;
  }
  log::error(concat("a reload has not ended after ", reload_patience.count(),
                    " s, and the old configuration serves until it does; the last file that it opened is ",
                    attempt.record.last_opened().string()));
  on_event_(Event::overdue);
  // A file that it still waits for has no digest yet. To the watch that would look like a change, and so a slow file
  // would start one reload after another.
  for (const auto& [path, content] : attempt.record.digests()) {
    if (content) watched_[path] = content;
  }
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

bool LiveConfig::start_watch() {
  watch_ = std::make_shared<FileWatch>(watched_);
  try {
    threads_.start([this, watch = watch_](const std::stop_token& stop) { look_until_stopped(*watch, stop); });
  } catch (const std::system_error& error) {
    report_blindness(concat("cannot start a thread: ", error.what()));
    watch_timer_.start(FileWatch::between_looks, [this] { handle(Input::watch_due); });
    return false;
  }
  await_next_look();
  return true;
}

void LiveConfig::look_until_stopped(FileWatch& watch, const std::stop_token& stop) {
  while (sleep_unless_stopped(stop, FileWatch::between_looks)) {
    loop_.post([this, stop, changed = watch.look(Clock::now())] {
      if (stop.stop_requested()) return;
      if (!changed) return handle(Input::look_ended);
      log::info("reloading after a change to " + differing_files(std::exchange(watched_, *changed), *changed));
      handle(Input::files_changed);
    });
  }
}

void LiveConfig::stop_watch() {
  threads_.ask_all_to_stop();  // only the watch's thread heeds that
  watch_timer_.cancel();
}

void LiveConfig::await_next_look() {
  watch_timer_.start(look_patience, [this] { handle(Input::look_overdue); });
}

void LiveConfig::report_blindness(std::string_view reason) {
  if (!std::exchange(blindness_told_, true)) log::error(concat("reload_on_change sees no changes for now: ", reason));
}

}  // namespace sidf::server
