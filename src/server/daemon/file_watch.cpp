#include "server/daemon/file_watch.hpp"

#include <sys/stat.h>

#include <algorithm>

namespace sidf::server {
namespace {

bool is_regular(const std::filesystem::path& path) {
  std::error_code unreadable;
  return std::filesystem::is_regular_file(path, unreadable);
}

Sha256 digest_of_secret(ByteView content) {
  Sha256 out{};
  digest(Hash::sha256, {content}, out);
  return out;
}

FileDigest read_digest(const std::filesystem::path& path) {
  try {
    return is_regular(path) ? FileDigest(digest_of_secret(read_file(path))) : std::nullopt;
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace

void FileRecord::reset(FileDigests digests) {
  const std::lock_guard lock(mutex_);
  digests_ = std::move(digests);
}

FileDigests FileRecord::digests() const {
  const std::lock_guard lock(mutex_);
  return digests_;
}

std::filesystem::path FileRecord::last_opened() const {
  const std::lock_guard lock(mutex_);
  return last_opened_;
}

void FileRecord::on_opening(const std::filesystem::path& path) {
  const std::lock_guard lock(mutex_);
  digests_.try_emplace(path);
  last_opened_ = path;
}

void FileRecord::on_read(const std::filesystem::path& path, ByteView content) {
  if (!is_regular(path)) return;
  const Sha256 read = digest_of_secret(content);
  const std::lock_guard lock(mutex_);
  // If a load reads a file twice, the first digest is kept. Should the file change in between, the watch then sees a
  // difference and reloads.
  if (FileDigest& recorded = digests_[path]; !recorded) recorded = read;
}

bool are_unchanged(const FileDigests& files) {
  return std::all_of(files.begin(), files.end(),
                     [](const auto& file) { return read_digest(file.first) == file.second; });
}

FileWatch::FileWatch(const FileDigests& loaded) {
  for (const auto& [path, content] : loaded) files_.push_back({path, content, content});
}

FileWatch::Stamp FileWatch::stamp_of(const std::filesystem::path& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return {};
  return {static_cast<std::int64_t>(status.st_dev), static_cast<std::int64_t>(status.st_ino), status.st_size,
          status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

std::optional<FileDigests> FileWatch::look(Clock::time_point now) {
  for (std::size_t i = 0; i < files_.size(); ++i) {
    current_ = i;
    File& file = files_[i];
    if (const Stamp stamp = stamp_of(file.path); std::exchange(file.stamp, stamp) != stamp) file.stamped_at = now;
    // A file whose stamp has not changed is not read again, so that keys do not pass through memory twice a second. But
    // a file system's clock is coarse, and a second write may get the same stamp as the first. So a stamp is trusted
    // only once it is `settling_time` old.
    if (file.seen && now - file.stamped_at > settling_time) continue;
    if (const FileDigest content = read_digest(file.path); std::exchange(file.seen, content) != content)
      changed_at_ = now;
  }
  const auto differs = [](const File& file) { return file.seen != file.loaded; };
  if (now - changed_at_ < settling_time || std::none_of(files_.begin(), files_.end(), differs)) return std::nullopt;
  FileDigests seen;
  for (const File& file : files_) seen.emplace(file.path, file.seen);
  return seen;
}

}  // namespace sidf::server
