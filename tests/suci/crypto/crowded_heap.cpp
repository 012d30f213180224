// Preloaded into sidf, this stands in for the thousands of keys that it takes to fill the locked heap. It fills the
// heap as soon as that is made, and leaves as many octets free as the variable HEAP_LEFT says.
#include <dlfcn.h>
#include <openssl/crypto.h>

#include <cstdlib>
#include <string>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::visibility("default")]] int CRYPTO_secure_malloc_init(std::size_t sz, std::size_t minsize) {
  const auto real =
      reinterpret_cast<decltype(&CRYPTO_secure_malloc_init)>(dlsym(RTLD_NEXT, "CRYPTO_secure_malloc_init"));
  const int result = real(sz, minsize);
  const std::size_t left = std::stoul(std::getenv("HEAP_LEFT"));  // NOLINT(concurrency-mt-unsafe): no thread sets one
  while (CRYPTO_secure_used() + left < sz && OPENSSL_secure_malloc(4096) != nullptr) {
  }
  return result;
}
