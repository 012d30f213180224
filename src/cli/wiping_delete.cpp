// yaml-cpp and the standard library copy a `hex:` key or a PIN into strings that we cannot reach. So the program
// wipes every C++ object's memory when it is freed. That costs little, since a request frees almost nothing.
#include <malloc.h>

#include <cstdlib>
#include <new>

#include "base/secret.hpp"

#pragma GCC visibility push(default)

void* operator new(std::size_t size) {
  if (void* memory = std::malloc(size == 0 ? 1 : size)) return memory;
  throw std::bad_alloc();
}

void operator delete(void* memory) noexcept {
  if (memory == nullptr) return;
  // Large blocks are mappings of their own and go back to the kernel; wiping would touch pages never used.
  constexpr std::size_t largest_wiped = std::size_t{1} << 20;
  if (const std::size_t size = malloc_usable_size(memory); size <= largest_wiped) sidf::wipe(memory, size);
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }

#pragma GCC visibility pop
