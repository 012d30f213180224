#include "base/secret.hpp"

#include <openssl/crypto.h>
#include <openssl/err.h>

#include <cstring>
#include <new>

namespace sidf {

void wipe(void* memory, std::size_t size) { explicit_bzero(memory, size); }

bool equal_in_constant_time(ByteView left, ByteView right) {
  return left.size() == right.size() && CRYPTO_memcmp(left.data(), right.data(), left.size()) == 0;
}

bool is_all_zeros(ByteView secret) { return equal_in_constant_time(secret, Bytes(secret.size())); }

void* allocate_secret(std::size_t size) {
  // Whole files would crowd keys out of the small locked heap.
  constexpr std::size_t largest_locked = 8192;
  void* memory = size <= largest_locked ? OPENSSL_secure_malloc(size) : nullptr;
  if (memory == nullptr) {
    ERR_clear_error();
    memory = OPENSSL_malloc(size);
  }
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void free_secret(void* memory, std::size_t size) { OPENSSL_secure_clear_free(memory, size); }

}  // namespace sidf
