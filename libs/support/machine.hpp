#pragma once

// Internal: this header may change in any release.

#include <filesystem>
#include <optional>

// What this process may use of its machine. Containers and job schedulers set their limits through
// Linux's control groups. `root` is where /proc and /sys are found.

namespace mlarm {

/// The CPU time that the process may take, in CPUs, if that is limited.
std::optional<double> cpu_quota(const std::filesystem::path& root = "/");

/// In bytes: the least of the machine's memory with its swap, a control group's limit, and the
/// limit that `ulimit -v` sets.
double memory_limit(const std::filesystem::path& root = "/");

}  // namespace mlarm
