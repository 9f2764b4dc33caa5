#pragma once

#include <vector>

#include "io/section.hpp"
#include "stokes/walls.hpp"
#include "vesicle/flows.hpp"

namespace mlarm {

/// A wall as the user gave it, before its resolution is chosen.
struct WallShape {
  Curve curve;
  double angular_velocity = 0;  ///< about its centroid
  Complex velocity;
};

/// The `flow` section: an imposed flow, or walls with the enclosing one first.
struct FlowConfig {
  Flow flow = quiescent_flow();
  std::vector<WallShape> walls;
  Index wall_points = 0;  ///< on every wall; 0 to choose them
  std::optional<Complex> singularity;
};

FlowConfig read_flow(const Section& section);

/// The walls with enough points for membranes whose points are `membrane_spacing` apart.
std::vector<Wall> discretised_walls(const FlowConfig& config, double membrane_spacing);

}  // namespace mlarm
