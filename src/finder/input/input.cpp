#include "finder/input/input.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "base/file.hpp"

namespace sidf::finder {

OuterFile::OuterFile(const std::string& path)
    : file_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  struct stat status {};
  if (!file_ || ::fstat(file_.get(), &status) != 0) throw InputError("cannot be read: ", system_error_text());
  if (S_ISREG(status.st_mode)) file_size_ = static_cast<std::uint64_t>(status.st_size);
}

ByteView OuterFile::read(MutableBytes buffer) {
  const ByteView block = read_some(file_.get(), buffer);
  octets_read_ += block.size();
  return block;
}

std::optional<unsigned> OuterFile::percent_read() const {
  // The kernel's position also counts what a program that took over has read.
  const off_t offset = is_pipe() ? -1 : ::lseek(file_.get(), 0, SEEK_CUR);
  if (offset < 0) return std::nullopt;
  return static_cast<unsigned>(std::min(static_cast<std::uint64_t>(offset), file_size_) * 100 / file_size_);
}

bool OuterFile::is_standard_output() const {
  struct stat file {};
  struct stat output {};
  return ::fstat(file_.get(), &file) == 0 && S_ISREG(file.st_mode) && ::fstat(STDOUT_FILENO, &output) == 0 &&
         file.st_dev == output.st_dev && file.st_ino == output.st_ino;
}

Input::Input(Source& source, const OuterFile& outer, bool live)
    : source_(source), outer_(outer), live_(live), buffer_(std::size_t{256} * 1024) {
  while (!ended_ && !shows_file_kind(head_)) {
    const ByteView more = Input::read(MutableBytes(buffer_).subspan(head_.size()));
    head_ = ByteView(buffer_).first(head_.size() + more.size());
  }
  kind_ = file_kind(head_);
}

ByteView Input::read() { return head_.empty() ? read(buffer_) : std::exchange(head_, {}); }

ByteView Input::read(MutableBytes buffer) {
  ByteView block;
  try {
    if (!ended_) block = source_.read(buffer);
  } catch (const std::exception&) {
    failure_ = std::current_exception();
  }
  ended_ = block.empty();
  return block;
}

std::unique_ptr<ChildFilter> Input::hand_over(std::vector<std::string> command, std::string setting) {
  Source& rest = *this;
  return std::make_unique<ChildFilter>(std::move(command), std::exchange(head_, {}), rest, std::move(setting));
}

void Input::throw_if_cut_short() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace sidf::finder
