#pragma once

// Internal: this header may change in any release.

#include <atomic>
#include <string>

namespace mlarm {

/// The GPU that all threads use when CUDA is asked for, counted from 0 among the visible ones.
inline std::atomic<int> chosen_gpu = 0;

inline constexpr const char* without_cuda =
    "this build has no CUDA support; docs/cluster.md shows how to make one that has";

/// The choice as the command line spells it, for messages.
inline std::string device_option() {
  return chosen_gpu == 0 ? "--device cuda" : "--device cuda:" + std::to_string(chosen_gpu);
}

}  // namespace mlarm
