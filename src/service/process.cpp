#include "service/process.hpp"

#include <malloc.h>
#include <openssl/crypto.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>

#include <csignal>

#include "base/errors.hpp"
#include "base/file.hpp"

namespace sidf {
namespace {

sigset_t service_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  return signals;
}

FileDescriptor open_signal_descriptor() {
  const sigset_t signals = service_signals();
  FileDescriptor descriptor(signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC));
  if (!descriptor) throw SetupError("cannot watch for signals: ", system_error_text());
  return descriptor;
}

}  // namespace

std::vector<std::string> protect_secrets() {
  std::vector<std::string> warnings;
  const rlimit none{0, 0};
  if (setrlimit(RLIMIT_CORE, &none) != 0 || prctl(PR_SET_DUMPABLE, 0) != 0)
    warnings.push_back("cannot turn core dumps off: " + system_error_text());
#ifdef SIDF_SANITIZED
  return warnings;  // a sanitizer cannot see into the locked heap
#endif
  constexpr std::size_t locked_heap_size = std::size_t{4} << 20;
  if (CRYPTO_secure_malloc_init(locked_heap_size, 32) != 1) {
    warnings.emplace_back(
        "keys are not in locked memory and may be swapped out; allow 4 MiB of it (ulimit -l, LimitMEMLOCK)");
  }
  return warnings;
}

void tune_allocator(std::size_t threads) {
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread allocates yet
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
  mallopt(M_ARENA_MAX, static_cast<int>(threads + 2));
  // NOLINTEND(concurrency-mt-unsafe)
}

std::size_t raise_descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit raised{limit.rlim_max, limit.rlim_max};
  return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
}

void hold_signals() {
  const sigset_t signals = service_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  struct sigaction ignore {};
  ignore.sa_handler = SIG_IGN;
  for (const int signal : {SIGPIPE, SIGXFSZ}) sigaction(signal, &ignore, nullptr);
}

SignalWatch::SignalWatch(EventLoop& loop, std::function<void(int)> on_signal)
    : watch_(loop, open_signal_descriptor()), on_signal_(std::move(on_signal)) {
  wait();
}

void SignalWatch::wait() {
  watch_.when_readable([this] {
    wait();
    signalfd_siginfo info{};
    while (::read(watch_.fd(), &info, sizeof info) == sizeof info) on_signal_(static_cast<int>(info.ssi_signo));
  });
}

}  // namespace sidf
