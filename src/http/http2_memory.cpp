#include "http/http2_memory.hpp"

#include <malloc.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace sidf {
namespace {

struct alignas(std::max_align_t) BlockHeader {
  std::size_t size;
  BlockHeader* next_free;
};

class BlockCache {
 public:
  static constexpr std::size_t step = 32;

  ~BlockCache() { clear(); }

  void clear() {
    for (BlockHeader*& block : free_) {
      while (block != nullptr) std::free(std::exchange(block, block->next_free));
    }
    cached_ = 0;
  }

  BlockHeader* take(std::size_t size) {
    if (size / step >= free_.size() || free_[size / step] == nullptr)
      return static_cast<BlockHeader*>(std::malloc(size));
    cached_ -= size;
    return std::exchange(free_[size / step], free_[size / step]->next_free);
  }

  void give_back(BlockHeader* block) {
    if (block->size / step >= free_.size() || cached_ + block->size > capacity) return std::free(block);
    cached_ += block->size;
    block->next_free = std::exchange(free_[block->size / step], block);
  }

 private:
#ifdef __SANITIZE_ADDRESS__
  static constexpr std::size_t capacity = 0;  // a recycled block would hide a use after free
#else
  static constexpr std::size_t capacity = std::size_t{2} << 20;
#endif

  std::array<BlockHeader*, 32> free_{};
  std::size_t cached_ = 0;
};

thread_local BlockCache block_cache;

BlockHeader* header_of(void* memory) { return static_cast<BlockHeader*>(memory) - 1; }

void* allocate_block(std::size_t size, void* account) {
  const std::size_t rounded = (size + sizeof(BlockHeader) + BlockCache::step - 1) / BlockCache::step * BlockCache::step;
  BlockHeader* block = block_cache.take(rounded);
  if (block == nullptr) return nullptr;
  block->size = rounded;
  static_cast<MemoryAccount*>(account)->charge(rounded);
  return block + 1;
}

void free_block(void* memory, void* account) {
  if (memory == nullptr) return;
  static_cast<MemoryAccount*>(account)->release(header_of(memory)->size);
  block_cache.give_back(header_of(memory));
}

void* allocate_zeroed_block(std::size_t count, std::size_t size, void* account) {
  void* memory = allocate_block(count * size, account);
  return memory != nullptr ? std::memset(memory, 0, count * size) : nullptr;
}

void* resize_block(void* memory, std::size_t size, void* account) {
  void* resized = allocate_block(size, account);
  if (resized != nullptr && memory != nullptr) {
    std::memcpy(resized, memory, std::min(size, header_of(memory)->size - sizeof(BlockHeader)));
    free_block(memory, account);
  }
  return resized;
}

}  // namespace

void release_idle_memory() {
  block_cache.clear();
  malloc_trim(0);
}

nghttp2_mem accounting_allocator(MemoryAccount& account) {
  return {&account, allocate_block, free_block, allocate_zeroed_block, resize_block};
}

}  // namespace sidf
