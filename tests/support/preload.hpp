#pragma once

#include <string>
#include <vector>

namespace sidf::test {

/// A Server's prefix that loads a library into it: preload.cpp, unless another is named.
inline std::vector<std::string> with_preload(const char* library = SIDF_PRELOAD) {
  return {"sh", "-c", R"(LD_PRELOAD=$0 ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 exec "$@")", library};
}

}  // namespace sidf::test
