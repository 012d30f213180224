// Preloaded into sidf, it stands in for what a test cannot set up without privileges:
// - a file system that hangs: opening a file, or asking for its status, waits while `<its path>.blocks` exists;
// - a shortage of threads: none can start while the file that SIDF_NO_THREADS_WHILE names exists;
// - a debugger's rights: the process stays dumpable, and says that it asked not to be.
// The headers that declare these functions are left out, since they may define them too.
#include <dlfcn.h>
#include <linux/fcntl.h>
#include <linux/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

void say(std::string_view line) { syscall(SYS_write, STDERR_FILENO, line.data(), line.size()); }

void wait_while_blocked(const char* path) {
  std::array<char, 4200> marker{};
  if (std::snprintf(marker.data(), marker.size(), "%s.blocks", path) < 0 || access(marker.data(), F_OK) != 0) return;
  say("preload: blocked\n");
  while (access(marker.data(), F_OK) == 0) usleep(5000);
}

}  // namespace

extern "C" [[gnu::visibility("default")]] int open(const char* path, int flags, unsigned mode) {
  wait_while_blocked(path);
  return static_cast<int>(syscall(SYS_openat, AT_FDCWD, path, flags, mode));
}

extern "C" [[gnu::visibility("default")]] int stat(const char* path, void* status) {
  wait_while_blocked(path);
  return static_cast<int>(syscall(SYS_newfstatat, AT_FDCWD, path, status, 0));
}

extern "C" [[gnu::visibility("default")]] int pthread_create(pthread_t* thread, const pthread_attr_t* attributes,
                                                             void* (*run)(void*), void* argument) {
  const char* marker = std::getenv("SIDF_NO_THREADS_WHILE");  // NOLINT(concurrency-mt-unsafe): sidf sets no variable
  if (marker != nullptr && access(marker, F_OK) == 0) return EAGAIN;
  return reinterpret_cast<decltype(&pthread_create)>(dlsym(RTLD_NEXT, "pthread_create"))(thread, attributes, run,
                                                                                         argument);
}

extern "C" [[gnu::visibility("default")]] int prctl(int option, long second, long third, long fourth, long fifth) {
  if (option != PR_SET_DUMPABLE || second != 0)
    return static_cast<int>(syscall(SYS_prctl, option, second, third, fourth, fifth));
  say("preload: asked to be undumpable\n");
  return 0;
}
