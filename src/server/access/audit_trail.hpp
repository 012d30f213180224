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
  /// Whatever keeps a line waiting for longer counts as a failure, until it ends.
  static constexpr Duration longest_write = std::chrono::seconds(2);

  /// `instance` goes into each line. Throws SetupError.
  AuditTrail(const std::filesystem::path& path, std::string_view instance);
  /// May hang unless the trail is writable.
  ~AuditTrail();

  /// `done` runs on the trail's thread, and is told whether the kernel has the lines.
  void append(std::string lines, std::function<void(bool written)> done);

  /// For rotation.
  void reopen();

  bool writable(Clock::time_point now = Clock::now()) const { return !failing_ && now < deadline_.load(); }
  std::uint64_t lines_written() const { return lines_written_; }

 private:
  /// Every use of the file is such a step, since any may block. False if it throws SetupError.
  template <typename Step>
  bool attempt(Clock::time_point asked_at, const Step& step);
  bool try_reopening(log::Level level_of_failure);
  void look_after_file();

  AuditFile file_;
  AuditNumbering numbering_;
  EventLoop loop_;
  Timer care_timer_{loop_};
  std::atomic<bool> reopen_asked_{false};
  std::atomic<bool> failing_{false};
  std::atomic<Clock::time_point> deadline_{Clock::time_point::max()};
  std::atomic<std::uint64_t> lines_written_{0};
  std::jthread thread_;
};

}  // namespace sidf::server
