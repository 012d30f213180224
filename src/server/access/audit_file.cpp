#include "server/access/audit_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include <cerrno>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/log.hpp"

namespace sidf::server {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path& path) {
  const std::string reason = system_error_text();
  throw SetupError("the audit file ", path.string(), " cannot be written: ", reason);
}

bool is_same_file(const FileDescriptor& left, const FileDescriptor& right) {
  struct stat first {};
  struct stat second {};
  return ::fstat(left.get(), &first) == 0 && ::fstat(right.get(), &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

/// Whether the file's last line lacks its line end, as after a crash in the middle of a write.
bool ends_inside_a_line(const std::filesystem::path& path) {
  std::error_code unreadable;
  if (path == "-" || !std::filesystem::is_regular_file(path, unreadable)) return false;
  const FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  char last = 0;
  return ::lseek(file.get(), -1, SEEK_END) >= 0 && ::read(file.get(), &last, 1) == 1 && last != '\n';
}

}  // namespace

AuditFile::AuditFile(std::filesystem::path path) : path_(std::move(path)) { reopen(); }

void AuditFile::check_writable(const std::filesystem::path& path) {
  if (path == "-") return;
  std::error_code unreadable;
  errno = EISDIR;
  if (std::filesystem::is_directory(path, unreadable)) fail_to_write(path);
  if (::access(path.c_str(), W_OK) != 0 && (errno != ENOENT || ::access(path.parent_path().c_str(), W_OK) != 0))
    fail_to_write(path);
}

void AuditFile::reopen() {
  // Without O_NONBLOCK, a FIFO that has no reader would hang the start.
  FileDescriptor opened(
      path_ == "-" ? ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                   : ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK, S_IRUSR | S_IWUSR));
  if (!opened) fail_to_write(path_);
  if (!is_same_file(file_, opened)) {
    torn_at_ = 0;
    if (ends_inside_a_line(path_) && ::write(opened.get(), "\n", 1) != 1) fail_to_write(path_);
  }
  file_ = std::move(opened);
}

bool AuditFile::is_deleted() const {
  struct stat status {};
  // Over NFS, fstat fails for a deleted file, and does not report zero links.
  return path_ != "-" && (::fstat(file_.get(), &status) != 0 || (S_ISREG(status.st_mode) && status.st_nlink == 0));
}

void AuditFile::append(std::string_view lines) {
  unwritten_ += lines;
  if (is_deleted()) {
    reopen();
    if (!is_deleted())
      log::error(concat("the audit file ", path_.string(), " was deleted with its lines, and is begun anew"));
  }
  while (!unwritten_.empty()) {
    const ssize_t count = ::write(file_.get(), &unwritten_[torn_at_], unwritten_.size() - torn_at_);
    if (count < 0) {
      if (errno != EAGAIN && errno != EINTR) fail_to_write(path_);
      pollfd reader{file_.get(), POLLOUT, 0};
      ::poll(&reader, 1, -1);
      continue;
    }
    const std::string_view written(unwritten_.data(), torn_at_ + static_cast<std::size_t>(count));
    std::size_t whole_lines = 0;
    while (const std::size_t next_line = written.find('\n', whole_lines) + 1) {
      whole_lines = next_line;
      ++lines_written_;
    }
    torn_at_ = written.size() - whole_lines;
    unwritten_.erase(0, whole_lines);
  }
}

}  // namespace sidf::server
