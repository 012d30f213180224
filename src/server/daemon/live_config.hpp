#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <stop_token>
#include <string>
#include <string_view>

#include "server/daemon/background.hpp"
#include "server/daemon/file_watch.hpp"
#include "server/daemon/preparation.hpp"

namespace sidf::server {

struct LoadedConfig {
  Config config;
  /// The files that `config` was read from: the configuration itself, and the home network's keys.
  FileDigests files;
};

/// Loads the configuration, and notes in `record` each file that it reads. Throws SetupError.
LoadedConfig load_recording(const std::filesystem::path& file, FileRecord& record);

/// Holds the configuration that is in force, and reloads it on SIGHUP or when one of its files changes.
///
/// A file or an HSM can block for ever, so each reload and the watch of the files run on threads of their own, which
/// post their results to the loop. All else runs on the loop's thread. The destructor waits for those threads.
class LiveConfig {
 public:
  struct Status {
    SharedSnapshot snapshot;
    Backend backend = Backend::openssl;
    std::uint64_t reloads_done = 0;
    std::uint64_t reloads_failed = 0;
    /// Whether the files may say something else than what is in force: the latest reload failed or is overdue, or the
    /// watch cannot look at them.
    bool last_reload_failed = false;
  };

  /// What the owner is told. A reload that is `overdue` may be slow or stuck, and is told of again if it ends.
  enum class Event : std::uint8_t { reloading, reloaded, failed, overdue };

  /// `loaded` was read from `file`. Throws SetupError if it cannot be served.
  LiveConfig(EventLoop& loop, std::filesystem::path file, LoadedConfig loaded, std::string instance_id,
             std::function<void(Event)> on_event);

  const std::string& instance_id() const { return instance_id_; }

  /// Any thread may call this.
  Status status() const;

  /// Starts to read everything again, as SIGHUP asks. If anything is wrong, the log says why and nothing changes.
  void reload() { handle(Input::signal); }

 private:
  enum class State : std::uint8_t {
    /// `reload_on_change` is off, so only a signal starts a reload.
    idle,
    /// A thread looks at the files twice a second.
    watching,
    /// The files should be watched but are not: a look at them is overdue, or no thread could start.
    blind,
    /// A thread is loading the files, and the watch is stopped.
    reloading,
    /// The same, and a signal has come since. Another reload follows, as this one may have read the files too early.
    reloading_with_signal_waiting,
  };

  /// What moves the state on. `state_after` holds all the transitions.
  enum class Input : std::uint8_t {
    signal,
    files_changed,
    /// It is time to repeat a reload that failed for a reason that passes by itself.
    retry_due,
    /// The latest reload has ended, or has taken so long that nothing waits for it any more.
    reload_over,
    /// It is time to start the watch: at first, and again after it could not start.
    watch_due,
    /// The watch has looked at all files, and found no change.
    look_ended,
    /// A look is taking so long that a change could go unseen.
    look_overdue,
  };

  /// What started a reload.
  enum class Trigger : std::uint8_t { signal, change, retry };
  struct Attempt;

  void handle(Input input);
  State state_after(Input input);

  void start_reload(Trigger trigger);
  /// Runs on the reload's thread.
  void load(Attempt& attempt) const;
  void conclude(const std::shared_ptr<Attempt>& attempt);
  void report_overdue(const Attempt& attempt);
  void publish(Snapshot snapshot);

  [[nodiscard]] bool start_watch();
  /// Runs on the watch's thread.
  void look_until_stopped(FileWatch& watch, const std::stop_token& stop);
  void stop_watch();
  void await_next_look();
  void report_blindness(std::string_view reason);

  EventLoop& loop_;
  std::filesystem::path file_;
  std::string instance_id_;
  std::function<void(Event)> on_event_;

  /// Guards the next three. Only the loop's thread writes them, so it reads them without the lock.
  mutable std::mutex mutex_;
  LoadedConfig running_;
  Status status_;
  State state_ = State::idle;

  /// The reloads whose result is still wanted, oldest first. All but the last are overdue. When one ends, those before
  /// it are dropped, so that old settings never replace newer ones.
  std::deque<std::shared_ptr<Attempt>> unfinished_;
  /// Why the last reload failed. A retry that fails in the same way is not logged again.
  std::string last_failure_;
  /// What the watch compares the files with. It also has the files of failed reloads, as those reloads found them, so
  /// that the watch sees a fault being mended, and does not load the same fault again.
  FileDigests watched_;
  std::shared_ptr<FileWatch> watch_;
  /// Whether the log says that the watch does not work. It says so once, until a look ends in time again.
  bool blindness_told_ = false;
  /// Runs out when a reload is overdue, or when a retry is due.
  Timer reload_timer_{loop_};
  /// Runs out when a look is overdue, or when the watch should try again to start.
  Timer watch_timer_{loop_};
  Background threads_;
};

}  // namespace sidf::server
