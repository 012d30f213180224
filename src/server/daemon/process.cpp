#include "server/daemon/process.hpp"

#include <malloc.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include <atomic>

#include "base/file.hpp"
#include "base/secret.hpp"
#include "base/text.hpp"
#include "suci/crypto/kem.hpp"

namespace sidf::server {

std::vector<std::string> protect_secrets() {
  std::vector<std::string> warnings;
  const rlimit none{0, 0};
  if (setrlimit(RLIMIT_CORE, &none) != 0 || prctl(PR_SET_DUMPABLE, 0) != 0)
    warnings.push_back("cannot turn core dumps off: " + system_error_text());
#ifdef SIDF_SANITIZED
  return warnings;  // a sanitizer cannot see into the locked heap
#endif
  if (!start_locked_heap()) {
    warnings.emplace_back(
        "keys are not in locked memory and may be swapped out; allow 4 MiB of it (ulimit -l, LimitMEMLOCK)");
  }
  return warnings;
}

std::vector<CryptoNotice> take_crypto_notices() {
  static std::atomic<bool> told_of_disagreement{false};
  static std::atomic<bool> told_of_heap{false};
  std::vector<CryptoNotice> notices;
  if (backend_disagreements() != 0 && !told_of_disagreement.exchange(true)) {
    notices.push_back({log::Level::error, concat("crypto_mb miscalculated the X25519 secret of a SUCI, which a second "
                                                 "library then opened; the crypto back end is ",
                                                 backend_name(Backend::crypto_mb), " until sidf restarts")});
  }
  if (locked_heap_is_full() && !told_of_heap.exchange(true)) {
    notices.push_back(
        {log::Level::warn,
         concat(locked_heap_full_text,
                ", so further keys go to ordinary memory and may be swapped out; load fewer keys, or turn swap off")});
  }
  return notices;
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
