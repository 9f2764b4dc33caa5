#pragma once

// Internal: this header may change in any release.

#include "space/stokes/device_sum.hpp"
#include "space/stokes/direct_sum.hpp"

namespace mlarm::space {

/// Direct sums among the rows of one table. Each set of targets has its own ranges of sources.
struct PairSums {
  struct Job {
    Range targets;
    std::vector<Range> sources;
  };

  /// At each row's position, which is 0 for rows that are no target. No two jobs may share a
  /// target. With a `launcher` the work goes to that device.
  Points velocity(const PointSources& table) const;

  std::vector<Job> jobs;
  bool has_wall = false;  ///< at y = 0
  Precision precision = Precision::float64;
  device::Launcher launcher = nullptr;
};

/// The launcher of the chosen GPU. Throws InputError if there is none.
device::Launcher gpu_launcher();

inline Points mirrored(Points points) {
  points.col(1) *= -1;
  return points;
}

}  // namespace mlarm::space
