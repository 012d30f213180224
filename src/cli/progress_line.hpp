#pragma once

#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <string_view>
#include <utility>

#include "cli/terminal.hpp"

namespace sidf::cli {

/// A line of counts on standard error that is rewritten in place. It is shown only if standard error is a terminal.
class ProgressLine {
 public:
  /// The line is not shown while the user types the input, since it would overwrite that.
  explicit ProgressLine(bool input_is_typed) : enabled_(isatty(STDERR_FILENO) == 1 && !input_is_typed) {}

  /// Call it before writing anything else that goes to the terminal.
  void erase() {
    if (std::exchange(visible_, false)) print_raw_notice("\r\x1b[K");
  }

  /// Redraws the line, at most ten times a second. `place`, such as "40% read, ", goes in front of the counts.
  void update(std::uint64_t done, std::uint64_t refused, std::string_view place = {}) {
    const auto now = Clock::now();
    if (!enabled_ || now - shown_at_ < std::chrono::milliseconds(100)) return;
    shown_at_ = now;
    const auto rate =
        static_cast<std::uint64_t>(static_cast<double>(done) / std::chrono::duration<double>(now - started_).count());
    print_raw_notice(concat("\r", place, done, " SUCIs, ", refused, " refused, ", rate, " a second\x1b[K"));
    visible_ = true;
  }

  /// Leaves the final count standing.
  void finish(std::uint64_t done, std::uint64_t refused) {
    shown_at_ = {};
    update(done, refused);
    if (std::exchange(visible_, false)) print_raw_notice("\n");
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  bool visible_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point shown_at_ = started_;
};

}  // namespace sidf::cli
