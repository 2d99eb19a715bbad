// CPU quotas, read from imitations of /proc and /sys.

#include "runtime/cpu_quota.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace lllcount {
namespace {

class CpuQuota : public ::testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text << '\n';
  }
  [[nodiscard]] std::optional<unsigned> quota() const { return cpu_quota(root_); }

 private:
  std::filesystem::path root_ = ::testing::TempDir() + "lllcount-quota-" + std::to_string(getpid());
};

TEST_F(CpuQuota, IsTheTightestOfTheGroupsAboveRoundedUp) {
  EXPECT_EQ(quota(), std::nullopt);
  write("proc/self/cgroup", "0::/jobs/a:b");
  write("proc/self/mountinfo",
        "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
        "30 20 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate");
  write("sys/fs/cgroup/other/cpu.max", "100000 100000");
  for (const char* none : {"max 100000", "", "50000", "50000 0", "-5 7", "words"}) {
    write("sys/fs/cgroup/jobs/a:b/cpu.max", none);
    EXPECT_EQ(quota(), std::nullopt) << none;
  }
  write("sys/fs/cgroup/jobs/a:b/cpu.max", "650000 100000");
  EXPECT_EQ(quota(), 7U);
  write("sys/fs/cgroup/jobs/cpu.max", "200000 50000");
  EXPECT_EQ(quota(), 4U);
  write("sys/fs/cgroup/cpu.max", "1000 100000");
  EXPECT_EQ(quota(), 1U);
}

TEST_F(CpuQuota, ComesFromVersion1WhereThatControlsTheCpu) {
  write("proc/self/cgroup", "5:cpuset:/elsewhere\n0::/\n4:cpu,cpuacct:/box/7");
  write("proc/self/mountinfo",
        "31 20 0:27 / /groups/unified rw - cgroup2 cgroup2 rw\n"
        "32 20 0:28 / /groups/cpuset rw - cgroup cgroup rw,cpuset\n"
        "33 20 0:29 /box/7 /groups/time rw master:9 - cgroup cgroup rw,cpu,cpuacct\n"
        "34 20 0:29 /box/8 /groups/neighbour rw - cgroup cgroup rw,cpu,cpuacct");
  write("groups/unified/cpu.max", "100000 100000");
  for (const std::string folder : {"groups/cpuset", "groups/time", "groups/neighbour"}) {
    write(folder + "/cpu.cfs_quota_us", "100000");
    write(folder + "/cpu.cfs_period_us", "100000");
  }
  write("groups/time/cpu.cfs_quota_us", "-1");
  EXPECT_EQ(quota(), std::nullopt);
  write("groups/time/cpu.cfs_quota_us", "250000");
  EXPECT_EQ(quota(), 3U);
}

}  // namespace
}  // namespace lllcount
