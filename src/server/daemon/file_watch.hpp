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

// Notices when the files of a configuration change. Only their content counts. So it does not matter whether an editor,
// a rename or a swapped symlink changed a file, and writing the same content again is no change.
namespace sidf::server {

/// The hash of a file's content. It is unset for a file that cannot be read, and for one that is not a regular file,
/// since reading a pipe would take its content away from the reload.
using FileDigest = std::optional<Sha256>;
using FileDigests = std::map<std::filesystem::path, FileDigest>;

/// The files that a load of the configuration has read, or has tried to read. Another thread may ask while the load is
/// stuck.
class FileRecord final : public ReadObserver {
 public:
  /// Runs `step`, and records each file that it reads on this thread.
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

/// Reads the files again, and says whether each still has its digest. It may block.
bool are_unchanged(const FileDigests& files);

/// Watches files by polling. inotify would miss changes on a network's file system, and would need a watch on every
/// symlink on the way to a file.
class FileWatch {
 public:
  static constexpr Duration between_looks = std::chrono::milliseconds(500);
  /// How long all files must rest before a change is reported. This gives the writer time to finish a file, and to
  /// write both a certificate and its key.
  static constexpr Duration settling_time = std::chrono::seconds(2);

  explicit FileWatch(const FileDigests& loaded);

  /// Looks at each file once. Returns their digests if any differs from what was loaded, and none has changed for
  /// `settling_time`. It may block.
  std::optional<FileDigests> look(Clock::time_point now);

  /// The file that a look has come to. Another thread may ask while the look is stuck.
  std::filesystem::path current_file() const { return files_.empty() ? "" : files_[current_].path; }

 private:
  /// A file's device, inode, size and time of change. While these stay the same, the file need not be read again.
  using Stamp = std::array<std::int64_t, 5>;

  struct File {
    std::filesystem::path path;
    FileDigest loaded;
    /// The content at the last look.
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
