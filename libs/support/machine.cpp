#include "support/machine.hpp"

#include <sys/resource.h>
#include <sys/sysinfo.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

namespace mlarm {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The folders of this process's group for a controller, and of all groups above it, in both
/// versions of control groups. In a container only the topmost of them may exist.
std::vector<fs::path> group_folders(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, names, group; std::getline(groups, id, ':') &&
                                     std::getline(groups, names, ':') &&
                                     std::getline(groups, group);) {
    if (!names.empty() && ("," + names + ",").find("," + controller + ",") == std::string::npos)
      continue;
    folders.push_back(root / "sys/fs/cgroup" / (names.empty() ? "" : controller));
    for (const fs::path& part : fs::path(group).relative_path())
      folders.push_back(folders.back() / part);
  }
  return folders;
}

/// The number at `place` in a file. It is infinite if the file is absent or says "max" or -1.
double limit_in(const fs::path& path, int place = 0) {
  std::ifstream file(path);
  double value = 0;
  for (int j = 0; j <= place; ++j) file >> value;
  return file && value > 0 ? value : unlimited;
}

}  // namespace

std::optional<double> cpu_quota(const fs::path& root) {
  double least = unlimited;
  const auto take = [&](double quota, double period) {
    if (period < unlimited) least = std::min(least, quota / period);
  };
  for (const fs::path& group : group_folders(root, "cpu")) {
    take(limit_in(group / "cpu.max"), limit_in(group / "cpu.max", 1));
    take(limit_in(group / "cpu.cfs_quota_us"), limit_in(group / "cpu.cfs_period_us"));
  }
  return least < unlimited ? std::optional(least) : std::nullopt;
}

double memory_limit(const fs::path& root) {
  double least = unlimited;
  if (struct sysinfo machine{}; sysinfo(&machine) == 0)
    least = (double(machine.totalram) + double(machine.totalswap)) * machine.mem_unit;
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
    least = std::min(least, double(space.rlim_cur));
  for (const fs::path& group : group_folders(root, "memory")) {
    least = std::min(
        {least, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
  }
  return least;
}

}  // namespace mlarm
