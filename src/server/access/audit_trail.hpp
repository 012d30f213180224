#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <thread>

#include "base/log.hpp"
#include "server/access/audit_file.hpp"
#include "server/access/audit_line.hpp"
#include "server/net/event_loop.hpp"

namespace sidf::server {

/// Writes the audit file on a thread of its own, so that a slow disk holds up nothing but the answers that wait for
/// it. It looks after the file even while no line comes, and so recovers by itself. Safe to use from many threads.
class AuditTrail {
 public:
  /// If a line has to wait longer than this, the trail counts as not writable until a later write is in time.
  static constexpr Duration longest_write = std::chrono::seconds(2);

  /// `instance` goes into each line. Throws SetupError.
  AuditTrail(const std::filesystem::path& path, std::string_view instance);
  /// Waits for the trail's thread, and so may hang if that is stuck in a write. Ask `writable` first.
  ~AuditTrail();

  /// `done` runs on the trail's thread, and is told whether the kernel has the lines.
  void append(std::string lines, std::function<void(bool written)> done);

  /// Opens the file at the path anew, on the trail's thread. Log rotation needs this after it has renamed the old file.
  void reopen();

  /// False if the last write failed or was late, or if the current one is overdue.
  bool writable(Clock::time_point now = Clock::now()) const { return !failing_ && now < deadline_.load(); }
  std::uint64_t lines_written() const { return lines_written_; }

 private:
  /// Runs `step`, which uses the file and so may block or throw SetupError, and updates what `writable` says. Gives
  /// false if it threw.
  template <typename Step>
  bool attempt(Clock::time_point asked_at, const Step& step);
  bool try_reopening(log::Level level_of_failure);
  void look_after_file();

  AuditFile file_;
  AuditNumbering numbering_;
  EventLoop loop_;
  Timer check_timer_{loop_};
  std::atomic<bool> reopen_asked_{false};
  std::atomic<bool> failing_{false};
  std::atomic<Clock::time_point> deadline_{Clock::time_point::max()};
  std::atomic<std::uint64_t> lines_written_{0};
  std::jthread thread_;
};

}  // namespace sidf::server
