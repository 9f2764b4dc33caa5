#pragma once

// Internal: this header may change in any release.

#include "problem/device.hpp"

// The walls of a periodic domain as obstacles, and the gaps between them.

namespace mlarm {

/// Barriers for all that lies in the cell, or within `reach` of it. One for each wall comes first,
/// and then the images of pillars.
std::vector<Barrier> periodic_barriers(const std::vector<Wall>& walls, const Lattice& lattice,
                                       double reach);

/// The walls of a flow at rest, on the points that they were given with.
std::vector<Wall> given_walls(const FlowConfig& flow);

/// Where a wall comes closest to another, or to an image. The gap is negative if they overlap.
struct WallGap {
  double gap = std::numeric_limits<double>::infinity();
  std::size_t other = 0;
  Complex place;
};

std::vector<WallGap> periodic_gaps(const FlowConfig& flow);

}  // namespace mlarm
