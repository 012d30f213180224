#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "base/file.hpp"
#include "server/net/event_loop.hpp"
#include "suci/crypto/hash.hpp"

// Files are told apart by their content, so it is all one whether an editor, a rename or a swapped symlink changed
// them, and a file that is written again unchanged is no change.
namespace sidf::server {

/// Unset for a file that cannot be read, or that only one reader can, such as a pipe.
using FileDigest = std::optional<Sha256>;
using FileDigests = std::map<std::filesystem::path, FileDigest>;

/// What a load has read, or tried to. Another thread may ask while the load is stuck.
class FileRecord final : public ReadObserver {
 public:
  /// Runs `step`, and records what it reads.
  template <typename Step>
  auto during(const Step& step) {
    const Scope scope(*this);
    return step();
  }

  void reset(FileDigests digests);
  FileDigests digests() const;
  std::filesystem::path last_opened() const;

 private:
  void on_opening(const std::filesystem::path& path) override;
  void on_read(const std::filesystem::path& path, ByteView content) override;

  mutable std::mutex mutex_;
  FileDigests digests_;
  std::filesystem::path last_opened_;
};

/// Reads the files again, and may block.
bool are_unchanged(const FileDigests& files);

/// Polls, since notifications miss a network's file systems, and would need a watch on each symlink on the way.
class FileWatch {
 public:
  static constexpr Duration between_looks = std::chrono::milliseconds(500);
  /// Time for whoever writes to finish a file, and the other file of a pair.
  static constexpr Duration settling_time = std::chrono::seconds(2);

  explicit FileWatch(const FileDigests& loaded);

  /// The files as they are now, if they differ from what was loaded and have all settled. It may block.
  std::optional<FileDigests> look(Clock::time_point now);

  /// The file that a look has come to. Another thread may ask while the look is stuck.
  std::filesystem::path current_file() const { return files_.empty() ? "" : files_[current_].path; }

 private:
  using Stamp = std::array<std::int64_t, 5>;

  struct File {
    std::filesystem::path path;
    FileDigest loaded;
    FileDigest seen;
    std::optional<Stamp> stamp;
    Clock::time_point stamped_at;
  };

  static Stamp stamp_of(const std::filesystem::path& path);

  std::vector<File> files_;
  std::atomic<std::size_t> current_{0};
  Clock::time_point changed_at_;
};

}  // namespace sidf::server
