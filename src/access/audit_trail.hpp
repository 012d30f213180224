#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <thread>

#include "access/audit_file.hpp"
#include "net/event_loop.hpp"

namespace sidf {

/// Writes the audit file on a thread of its own, so that a slow disk holds up nothing but the answers that wait for
/// it. After a failure it keeps trying by itself. Safe to use from many threads.
class AuditTrail {
 public:
  /// A write that takes longer counts as failed, until it ends.
  static constexpr Duration longest_write = std::chrono::seconds(2);

  /// Throws SetupError.
  explicit AuditTrail(const std::filesystem::path& path);
  /// May hang unless the trail is writable.
  ~AuditTrail();

  /// `done` runs on the trail's thread, and is told whether the kernel has the lines.
  void append(std::string lines, std::function<void(bool written)> done);

  /// For rotation.
  void reopen();

  bool writable(Clock::time_point now = Clock::now()) const { return !failing_ && now < write_deadline_.load(); }
  std::uint64_t lines_written() const { return lines_written_; }

 private:
  bool write(std::string_view lines);
  void retry();

  AuditFile file_;
  EventLoop loop_;
  Timer retry_timer_{loop_};
  std::atomic<bool> failing_{false};
  std::atomic<Clock::time_point> write_deadline_{Clock::time_point::max()};
  std::atomic<std::uint64_t> lines_written_{0};
  std::jthread thread_;
};

}  // namespace sidf
