#include "server/daemon/process.hpp"

#include <malloc.h>
#include <openssl/crypto.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "base/file.hpp"

namespace sidf::server {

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

}  // namespace sidf::server
