#include "base/cpus.hpp"

#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

TEST(CpuQuota, IsTheTightestOfACgroupV2AndItsParents) {
  const Folder root;
  root.shell("mkdir -p proc/self sys/fs/cgroup/pod/app");
  EXPECT_EQ(cpu_quota(root.path()), std::nullopt);
  root.write("proc/self/mountinfo",
             "1 0 8:1 / / rw - ext4 /dev/sda rw\n30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
  root.write("proc/self/cgroup", "0::/pod/app\n");
  root.write("sys/fs/cgroup/pod/app/cpu.max", "max 100000\n");
  EXPECT_EQ(cpu_quota(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/pod/cpu.max", "250000 100000\n");
  EXPECT_EQ(cpu_quota(root.path()), 3);
  root.write("sys/fs/cgroup/pod/app/cpu.max", "100000 50000\n");
  EXPECT_EQ(cpu_quota(root.path()), 2);
  root.write("proc/self/cgroup", "0::/\n");
  root.write("sys/fs/cgroup/cpu.max", "10000 100000\n");
  EXPECT_EQ(cpu_quota(root.path()), 1) << "as a container with a namespace of its own sees it";
}

TEST(CpuQuota, IsFoundInAContainersMountOfCgroupV1) {
  const Folder root;
  root.shell("mkdir -p proc/self sys/fs/cgroup/cpu,cpuacct");
  root.write("proc/self/mountinfo",
             "31 24 0:27 /docker/abc /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n");
  root.write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(cpu_quota(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "400000\n");
  EXPECT_EQ(cpu_quota(root.path()), 4);
}

}  // namespace
}  // namespace sidf::test
