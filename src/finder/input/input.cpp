#include "finder/input/input.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "base/file.hpp"

namespace sidf::finder {

Input::Input(const std::string& path)
    : file_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  struct stat status {};
  if (!file_ || ::fstat(file_.get(), &status) != 0) throw InputError("cannot be read: ", system_error_text());
  if (S_ISREG(status.st_mode)) size_ = static_cast<std::uint64_t>(status.st_size);
  buffer_.resize(std::size_t{256} * 1024);
  read_head();
  const std::string program(decompressor_for(head_));
  if (!program.empty()) {
    try {
      unpacker_ = hand_over({program, "-dc"});
    } catch (const MissingProgram&) {
      throw InputError("is compressed with ", program, ", which is not installed: apt install ",
                       program == "xz" ? "xz-utils" : program);
    }
    read_head();
  }
  capture_ = finder::is_capture(head_);
}

void Input::read_head() {
  std::size_t size = 0;
  for (ended_ = false; size < magic_size && !ended_;) {
    const std::size_t count = read_some(source(), MutableBytes(buffer_).subspan(size)).size();
    size += count;
    ended_ = count == 0;
  }
  head_ = ByteView(buffer_).first(size);
}

ByteView Input::read() {
  if (!head_.empty() || ended_) return std::exchange(head_, {});
  ended_ = true;  // also if reading throws
  const ByteView block = read_some(source(), buffer_);
  ended_ = block.empty();
  return block;
}

std::unique_ptr<ChildFilter> Input::hand_over(std::vector<std::string> command, std::string setting) {
  return std::make_unique<ChildFilter>(std::move(command), Bytes(head_.begin(), head_.end()), source(),
                                       std::move(setting));
}

std::optional<unsigned> Input::percent_read() const {
  const off_t offset = size_ == 0 ? -1 : ::lseek(file_.get(), 0, SEEK_CUR);
  if (offset < 0) return std::nullopt;
  return static_cast<unsigned>(std::min(static_cast<std::uint64_t>(offset), size_) * 100 / size_);
}

std::string Input::finish() {
  // An unpacker whose output was left unread would never end.
  if (!unpacker_ || !read_some(source(), buffer_).empty()) return {};
  return unpacker_->wait().succeeded ? "" : "the compressed data is cut short or damaged; what came before was read";
}

}  // namespace sidf::finder
