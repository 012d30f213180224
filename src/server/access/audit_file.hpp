#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/handle.hpp"

namespace sidf::server {

/// A file that lines are appended to, or standard output if the path is `-`. What a failed write leaves over is kept
/// and goes first the next time, so no line is lost or torn. Every call may block, and throws SetupError.
class AuditFile {
 public:
  explicit AuditFile(std::filesystem::path path);

  /// Checks that the file could be opened. It creates no file, because that would belong to whoever runs `sidf check`,
  /// and the service's user could then not write to it.
  static void check_writable(const std::filesystem::path& path);

  /// Hands the lines that an earlier call could not write, and then `lines`, to the kernel. If the file has been
  /// deleted, it is first created again, even if there is no line to write.
  void append(std::string_view lines);

  /// Opens whatever is at the path now. If that fails, the old file stays in use.
  void reopen();

  /// How many lines were written since this was last called.
  std::uint64_t take_line_count() { return std::exchange(lines_written_, 0); }

 private:
  bool is_deleted() const;

  std::filesystem::path path_;
  FileDescriptor file_;
  std::string unwritten_;
  /// How much of the first unwritten line is in the file already.
  std::size_t torn_at_ = 0;
  std::uint64_t lines_written_ = 0;
};

}  // namespace sidf::server
