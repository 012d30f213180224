#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

namespace sidf {

/// The tightest CPU quota of this process's cgroup and those above it, v1 or v2, rounded up to whole CPUs.
/// /proc and the cgroup mounts are read below `root`.
std::optional<std::size_t> cpu_quota(const std::filesystem::path& root = "/");

/// The CPUs this process can keep busy, which `taskset`, cpusets and a container's quota can narrow.
std::size_t usable_cpus();

}  // namespace sidf
