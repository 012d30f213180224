#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"

namespace sidf {

void wipe(void* memory, std::size_t size);

// The time these take depends on the sizes alone.
bool equal_in_constant_time(ByteView left, ByteView right);
bool is_all_zeros(ByteView secret);

/// Memory from OpenSSL's locked heap if the process has one with room, else ordinary memory. Wiped when freed.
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

/// A plain value, on the stack say, that is wiped when it goes out of scope.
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
