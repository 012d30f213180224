#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"

namespace sidf {

/// Overwrites memory with zeros, in a way that the compiler cannot leave out.
void wipe(void* memory, std::size_t size);

// The time that these two take depends on the sizes alone, and not on the contents.
bool equal_in_constant_time(ByteView left, ByteView right);
bool is_all_zeros(ByteView secret);

/// Gives this process OpenSSL's locked heap, which is memory that cannot be swapped out. Returns false if the system
/// refuses to lock it. The library never calls this, since the heap belongs to the whole process.
bool start_locked_heap();

/// Whether the heap of start_locked_heap has ever run out of room for secrets, and the words in which to say so.
bool locked_heap_is_full();
inline constexpr std::string_view locked_heap_full_text = "the locked heap of 4 MiB is full";

/// Allocates from the locked heap if the process has one with room, and otherwise from ordinary memory. free_secret
/// wipes the memory in both cases.
void* allocate_secret(std::size_t size);
void free_secret(void* memory, std::size_t size);

template <typename T>
struct SecretAllocator {
  using value_type = T;

  SecretAllocator() = default;
  template <typename Other>
  explicit SecretAllocator(const SecretAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_secret(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { free_secret(memory, count * sizeof(T)); }
  bool operator==(const SecretAllocator&) const = default;
};

template <typename T>
using SecretVector = std::vector<T, SecretAllocator<T>>;
using SecretBytes = SecretVector<std::uint8_t>;

/// A plain value, such as an array on the stack, that is wiped when it goes out of scope.
template <typename Plain>
struct Wiped : Plain {
  Wiped() : Plain{} {}
  Wiped(const Wiped&) = delete;
  Wiped& operator=(const Wiped&) = delete;
  ~Wiped() { wipe(static_cast<Plain*>(this), sizeof(Plain)); }
};

template <std::size_t Size>
using SecretArray = Wiped<std::array<std::uint8_t, Size>>;

}  // namespace sidf
