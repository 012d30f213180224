#pragma once

#include <cstdlib>
#include <iostream>

#include "base/bytes.hpp"

namespace sidf::fuzz {

/// Each target defines this.
void try_input(ByteView input);

inline void require(bool holds, const char* property) {
  if (holds) return;
  std::cerr << "violated: " << property << '\n';
  std::abort();
}

}  // namespace sidf::fuzz

// NOLINTNEXTLINE(misc-definitions-in-headers, readability-identifier-naming): libFuzzer's entry, once in each target
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  sidf::fuzz::try_input({data, size});
  return 0;
}
