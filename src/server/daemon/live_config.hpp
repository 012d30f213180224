#pragma once

#include <filesystem>
#include <mutex>
#include <string>

#include "server/daemon/background.hpp"
#include "server/daemon/file_watch.hpp"
#include "server/daemon/preparation.hpp"

namespace sidf::server {

struct LoadedConfig {
  Config config;
  /// The configuration's own file, and those of its keys.
  FileDigests files;
};

/// Throws SetupError.
LoadedConfig load_recording(const std::filesystem::path& file, FileRecord& record);

/// The configuration in force, and its reloads. All that can block runs on threads of its own, which the destructor
/// waits for; the rest belongs to the loop's thread.
class LiveConfig {
 public:
  struct Status {
    SharedSnapshot snapshot;
    Backend backend = Backend::openssl;
    std::uint64_t reloads_done = 0;
    std::uint64_t reloads_failed = 0;
    /// Or is stuck.
    bool last_reload_failed = false;
  };

  enum class Event : std::uint8_t { reloading, reloaded, not_reloaded };

  /// `loaded` is from `file`. Throws SetupError.
  LiveConfig(EventLoop& loop, std::filesystem::path file, LoadedConfig loaded, std::string instance_id,
             std::function<void(Event)> on_event);

  const std::string& instance_id() const { return instance_id_; }

  /// May be called from any thread.
  Status status() const;

  /// Reads everything again. If anything is wrong, it logs why and changes nothing.
  void reload() { begin(Trigger::signal); }

 private:
  /// Of two that wait, the later one here does the work of both.
  enum class Trigger : std::uint8_t { change, retry, signal };
  struct Attempt;

  void begin(Trigger trigger);
  void load(Attempt& attempt) const;
  void conclude(Attempt& attempt);
  void report_stuck(const Attempt& attempt);
  void carry_on_after(const Attempt& attempt);
  void watch();
  void await_next_look();
  void publish(Snapshot snapshot);

  EventLoop& loop_;
  std::filesystem::path file_;
  std::string instance_id_;
  std::function<void(Event)> on_event_;
  /// Guards the next two against other threads, which only read.
  mutable std::mutex mutex_;
  LoadedConfig running_;
  Status status_;
  /// The numbers of the latest attempts.
  std::uint64_t begun_ = 0;
  std::uint64_t concluded_ = 0;
  /// The latest attempt has neither ended nor been found stuck.
  bool awaited_ = false;
  std::optional<Trigger> next_;
  std::string last_failure_;
  /// The files in use and those of failed attempts since, as they were last met.
  FileDigests watched_;
  Timer attempt_timer_{loop_};
  Timer look_timer_{loop_};
  Background threads_;
};

}  // namespace sidf::server
