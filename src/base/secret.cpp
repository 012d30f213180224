#include "base/secret.hpp"

#include <openssl/crypto.h>
#include <openssl/err.h>

#include <atomic>
#include <cstring>
#include <new>

namespace sidf {
namespace {

constexpr std::size_t locked_heap_size = std::size_t{4} << 20;
/// Our secrets can go to ordinary memory, but OpenSSL's own allocations in the heap just fail, and each TLS handshake
/// makes some. So we leave it this much.
constexpr std::size_t left_for_openssl = locked_heap_size / 8;

std::atomic<bool> locked_heap_started{false};
std::atomic<bool> locked_heap_overflowed{false};

void* allocate_locked(std::size_t size) {
  const bool share_is_used = locked_heap_started && CRYPTO_secure_used() + size > locked_heap_size - left_for_openssl;
  void* memory = share_is_used ? nullptr : OPENSSL_secure_malloc(size);
  if (memory == nullptr && locked_heap_started) locked_heap_overflowed = true;
  return memory;
}

}  // namespace

void wipe(void* memory, std::size_t size) { explicit_bzero(memory, size); }

bool equal_in_constant_time(ByteView left, ByteView right) {
  return left.size() == right.size() && CRYPTO_memcmp(left.data(), right.data(), left.size()) == 0;
}

bool is_all_zeros(ByteView secret) { return equal_in_constant_time(secret, Bytes(secret.size())); }

bool start_locked_heap() {
  static const bool locked = CRYPTO_secure_malloc_init(locked_heap_size, 32) == 1;
  locked_heap_started = true;
  return locked;
}

bool locked_heap_is_full() { return locked_heap_overflowed; }

void* allocate_secret(std::size_t size) {
  // Whole files would crowd keys out of the small locked heap.
  constexpr std::size_t largest_locked = 8192;
  void* memory = size <= largest_locked ? allocate_locked(size) : nullptr;
  if (memory == nullptr) {
    ERR_clear_error();
    memory = OPENSSL_malloc(size);
  }
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void free_secret(void* memory, std::size_t size) { OPENSSL_secure_clear_free(memory, size); }

}  // namespace sidf
