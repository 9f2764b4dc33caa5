#include "support/machine.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

#include "support/parallel.hpp"

namespace mlarm {
namespace {

namespace fs = std::filesystem;

/// A stand-in for /proc and /sys.
class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { fs::remove_all(root); }

  void write(const std::string& name, const std::string& text) const {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }

  const fs::path root = fs::path(testing::TempDir()) / ("groups_" + std::to_string(getpid()));
};

TEST_F(ControlGroups, TheTightestLimitAboveAJobCounts) {
  write("proc/self/cgroup", "0::/jobs/mine\n");
  write("sys/fs/cgroup/jobs/mine/cpu.max", "max 100000\n");
  write("sys/fs/cgroup/jobs/mine/memory.max", "max\n");
  EXPECT_FALSE(cpu_quota(root));
  EXPECT_GT(memory_limit(root), 1e8);
  write("sys/fs/cgroup/jobs/cpu.max", "150000 100000\n");
  write("sys/fs/cgroup/cpu.max", "400000 100000\n");
  write("sys/fs/cgroup/jobs/memory.max", "5000000\n");
  EXPECT_EQ(cpu_quota(root), 1.5);
  EXPECT_EQ(memory_limit(root), 5e6);
}

TEST_F(ControlGroups, AContainerOfTheFirstVersionSeesOnlyItsOwnGroup) {
  write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/1\n3:memory:/docker/1\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  EXPECT_FALSE(cpu_quota(root));
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "150000\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000000\n");
  EXPECT_EQ(cpu_quota(root), 3);
  EXPECT_EQ(memory_limit(root), 7e6);
}

TEST(DefaultThreads, FollowTheEnvironmentUpToTheCap) {
  for (const auto& [given, expected] : {std::pair("1", 1), {"3,2", 3}, {"1000", most_threads}}) {
    setenv("OMP_NUM_THREADS", given, 1);
    set_thread_count(0);
    EXPECT_EQ(thread_count(), expected);
  }
  unsetenv("OMP_NUM_THREADS");
  set_thread_count(1);
}

}  // namespace
}  // namespace mlarm
