#pragma once

#include <sched.h>

#include <cstddef>

namespace sidf {

/// The CPUs this process may run on, which `taskset` and cpusets can narrow.
inline std::size_t usable_cpus() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? static_cast<std::size_t>(CPU_COUNT(&allowed)) : 1;
}

}  // namespace sidf
