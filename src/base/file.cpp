#include "base/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "base/errors.hpp"
#include "base/handle.hpp"
#include "base/text_decoder.hpp"

namespace sidf {
namespace {

thread_local ReadObserver* read_observer = nullptr;

}  // namespace

ReadObserver::Scope::Scope(ReadObserver& observer) { read_observer = &observer; }

ReadObserver::Scope::~Scope() { read_observer = nullptr; }

std::string system_error_text() { return std::generic_category().message(errno); }

SecretBytes read_file(const std::filesystem::path& path) {
  constexpr std::size_t largest_file = std::size_t{4} << 20;
  if (read_observer != nullptr) read_observer->on_opening(path);
  // Opening a FIFO that has no writer would hang; reading one that has a writer should wait for it.
  const FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file || ::fcntl(file.get(), F_SETFL, 0) != 0) throw SetupError("cannot be read: ", system_error_text());
  SecretBytes content;
  SecretArray<4096> block;
  while (true) {
    const ssize_t count = ::read(file.get(), block.data(), block.size());
    if (count == 0) break;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw SetupError("cannot be read: ", system_error_text());
    append(content, ByteView(block).first(static_cast<std::size_t>(count)));
    if (content.size() > largest_file) throw SetupError("is larger than 4 MiB");
  }
  if (read_observer != nullptr) read_observer->on_read(path, content);
  return content;
}

SecretBytes read_secret_line(const std::filesystem::path& path) {
  SecretBytes text = decode_text(with_context(path.string(), [&] { return read_file(path); }));
  text.erase(std::find(text.begin(), text.end(), '\n'), text.end());
  return text;
}

bool others_can_read(const std::filesystem::path& path) {
  struct stat status {};
  return ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && (status.st_mode & S_IROTH) != 0;
}

void write_new_private_file(const std::filesystem::path& path, ByteView content) {
  constexpr mode_t owner_only = S_IRUSR | S_IWUSR;
  const FileDescriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, owner_only));
  if (!file && errno == EEXIST) throw SetupError(path.string(), " exists, and a key is never overwritten");
  if (!file) throw SetupError(path.string(), " cannot be created: ", system_error_text());
  errno = ENOSPC;  // what a short write means
  if (::fchmod(file.get(), owner_only) != 0 ||
      ::write(file.get(), content.data(), content.size()) != std::ssize(content) || ::fsync(file.get()) != 0) {
    const std::string reason = system_error_text();
    ::unlink(path.c_str());
    throw SetupError(path.string(), " cannot be written: ", reason);
  }
}

}  // namespace sidf
