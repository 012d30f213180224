#include "base/cpus.hpp"

#include <sched.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <vector>

#include "base/text.hpp"

namespace sidf {
namespace {

std::vector<std::string> lines_in(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

bool lists_cpu(std::string_view names) { return concat(",", names, ",").find(",cpu,") != std::string::npos; }

std::optional<std::size_t> quota_in(const std::filesystem::path& group) {
  // "max" and -1, which mean no limit, fail to read or to be positive.
  std::int64_t quota = 0;
  std::int64_t period = 0;
  std::ifstream(group / "cpu.max") >> quota >> period;
  if (period == 0) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<std::size_t>((quota - 1) / period + 1);
}

/// The folders of this process's cgroup and of those above it, if this line of mountinfo is a CPU controller's.
std::vector<std::filesystem::path> groups_under(std::string_view mount, const std::filesystem::path& root) {
  for (int field = 0; field < 3; ++field) consume_until(mount, ' ');
  const std::filesystem::path mounted_group = consume_until(mount, ' ');
  const std::filesystem::path mount_point = consume_until(mount, ' ');
  const bool v2 = mount.find(" - cgroup2 ") != std::string_view::npos;
  const bool v1 = mount.find(" - cgroup ") != std::string_view::npos && lists_cpu(mount.substr(mount.rfind(' ') + 1));
  if (!v1 && !v2) return {};

  std::vector groups = {root / mount_point.relative_path()};
  for (const std::string& line : lines_in(root / "proc/self/cgroup")) {
    std::string_view group = line;
    consume_until(group, ':');
    const std::string_view controllers = consume_until(group, ':');
    if (v2 ? !controllers.empty() : !lists_cpu(controllers)) continue;
    for (const auto& step : std::filesystem::path(group).lexically_relative(mounted_group))
      groups.push_back(groups.back() / step);
  }
  return groups;
}

}  // namespace

std::optional<std::size_t> cpu_quota(const std::filesystem::path& root) {
  std::optional<std::size_t> tightest;
  for (const std::string& mount : lines_in(root / "proc/self/mountinfo")) {
    for (const auto& group : groups_under(mount, root)) {
      if (const auto quota = quota_in(group)) tightest = std::min(*quota, tightest.value_or(*quota));
    }
  }
  return tightest;
}

std::size_t usable_cpus() {
  static const std::size_t count = [] {
    cpu_set_t set;
    const std::size_t allowed =
        sched_getaffinity(0, sizeof set, &set) == 0 ? static_cast<std::size_t>(CPU_COUNT(&set)) : 1;
    return std::min(allowed, cpu_quota().value_or(allowed));
  }();
  return count;
}

}  // namespace sidf
