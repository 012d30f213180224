#include "finder/input/source.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>

#include "base/file.hpp"

namespace sidf::finder {

bool is_readable_within(int descriptor, std::chrono::milliseconds time) {
  pollfd watched{descriptor, POLLIN, 0};
  return ::poll(&watched, 1, static_cast<int>(time.count())) > 0;
}

ByteView read_some(int descriptor, MutableBytes buffer) {
  while (true) {
    const ssize_t count = ::read(descriptor, buffer.data(), buffer.size());
    if (count >= 0) return buffer.first(static_cast<std::size_t>(count));
    if (errno != EINTR) throw InputError("cannot be read: ", system_error_text());
  }
}

}  // namespace sidf::finder
