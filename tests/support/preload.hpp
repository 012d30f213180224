#pragma once

#include <string>
#include <vector>

namespace sidf::test {

/// A Server's prefix that loads preload.cpp into it.
inline std::vector<std::string> with_preload() {
  return {"sh", "-c", R"(LD_PRELOAD=$0 ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 exec "$@")", SIDF_PRELOAD};
}

}  // namespace sidf::test
