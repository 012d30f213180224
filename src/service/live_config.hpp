#pragma once

#include <filesystem>
#include <mutex>
#include <string>

#include "service/preparation.hpp"

namespace sidf {

/// The configuration in force, and its reloads.
class LiveConfig {
 public:
  struct Status {
    SharedSnapshot snapshot;
    Backend backend = Backend::openssl;
    std::uint64_t reloads_done = 0;
    std::uint64_t reloads_failed = 0;
    bool last_reload_failed = false;
  };

  /// `config` was loaded from `file`. Throws SetupError.
  LiveConfig(std::filesystem::path file, Config config);

  const std::string& instance_id() const { return instance_id_; }

  /// May be called from any thread.
  Status status() const;

  /// Reads the file again, and may block. If anything is wrong, it logs why and changes nothing. One at a time.
  bool reload();

 private:
  void publish(Snapshot snapshot);

  std::filesystem::path file_;
  Config running_;
  std::string instance_id_;
  mutable std::mutex mutex_;
  Status status_;
};

}  // namespace sidf
