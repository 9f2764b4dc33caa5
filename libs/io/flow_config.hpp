#pragma once

#include <vector>

#include "io/section.hpp"
#include "stokes/walls.hpp"
#include "vesicle/recycling.hpp"

namespace mlarm {

/// A stretch of wall through which fluid passes, with a parabolic profile.
struct Opening {
  Complex from;
  Complex to;
  double flow_rate = 0;  ///< into the fluid's region
};

/// A wall as the user gave it, before its resolution is chosen. Its surface moves at the sum of
/// all that is set here.
struct WallShape {
  Curve curve;
  double angular_velocity = 0;  ///< about its centroid
  Complex velocity;
  double sliding_speed = 0;  ///< along itself, counter-clockwise
  std::vector<Opening> openings = {};
  Flow surface_flow = {};
};

/// The `flow` section: an imposed flow, or walls with the enclosing one first.
struct FlowConfig {
  Flow flow = quiescent_flow();
  std::vector<WallShape> walls;
  Index wall_points = 0;  ///< on every wall; 0 to choose them
  std::optional<Complex> singularity;
  Complex pressure_gradient = 0;  ///< of `flow`, over the viscosity
  std::optional<Recycling> recycling = {};
  std::vector<Opening> outlets = {};  ///< a run must stop before a vesicle gets to one
  std::optional<std::pair<Complex, Complex>> section = {};  ///< the box between inlet and outlet
};

/// A channel's ends must hold a vesicle; `largest_perimeter` is called for that alone.
FlowConfig read_flow(
    const Section& section, const std::function<double()>& largest_perimeter = [] { return 1.0; });

inline constexpr Index most_wall_points = 8192;

/// The walls with enough points for membranes whose points are `membrane_spacing` apart.
std::vector<Wall> discretised_walls(const FlowConfig& config, double membrane_spacing);

}  // namespace mlarm
