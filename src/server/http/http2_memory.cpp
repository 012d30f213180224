#include "server/http/http2_memory.hpp"

#include <malloc.h>

#include <cstdlib>

namespace sidf::server {
namespace {

void* charged(void* memory, void* account) {
  static_cast<MemoryAccount*>(account)->charge(malloc_usable_size(memory));
  return memory;
}

void* allocate_block(std::size_t size, void* account) { return charged(std::malloc(size), account); }

void* allocate_zeroed_block(std::size_t count, std::size_t size, void* account) {
  return charged(std::calloc(count, size), account);
}

void free_block(void* memory, void* account) {
  static_cast<MemoryAccount*>(account)->release(malloc_usable_size(memory));
  std::free(memory);
}

void* resize_block(void* memory, std::size_t size, void* account) {
  const std::size_t old_size = malloc_usable_size(memory);
  void* resized = std::realloc(memory, size);
  if (resized != nullptr || size == 0) static_cast<MemoryAccount*>(account)->release(old_size);
  return charged(resized, account);
}

}  // namespace

nghttp2_mem accounting_allocator(MemoryAccount& account) {
  return {&account, allocate_block, free_block, allocate_zeroed_block, resize_block};
}

}  // namespace sidf::server
