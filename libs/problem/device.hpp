#pragma once

#include <optional>
#include <string>
#include <vector>

#include "problem/recycling.hpp"
#include "stokes/walls.hpp"

namespace mlarm {

/// A part of the enclosing wall through which fluid passes, with a parabolic profile.
struct Opening {
  Complex from;
  Complex to;
  double flow_rate = 0;  ///< an area per time; positive for an inlet
};

/// A wall as the user gave it, before its number of points is chosen. The wall stays in place. Its
/// surface moves at the sum of all the velocities that are set here.
struct WallShape {
  Curve curve = {};
  double angular_velocity = 0;  ///< about its centroid
  Complex velocity = 0;
  double sliding_speed = 0;  ///< along itself, counter-clockwise
  std::vector<Opening> openings = {};
  Flow surface_flow = {};
  double advance = 0;  ///< see `Wall::advance`
};

/// A part of the driving that changes with time. The signal multiplies all that is set here, and
/// that is added to the steady flow.
struct Variation {
  Signal signal = {};
  Flow flow = {};
  Complex pressure_gradient = 0;  ///< of `flow`, divided by the viscosity
  std::optional<std::size_t> wall = {};
  WallShape motion = {};  ///< of that wall's surface; its curve is not used
  Complex forcing = 0;    ///< these two are as in `Periodicity`
  double shear_rate = 0;
};

/// What drives the fluid: either an imposed flow in the unbounded plane, or the walls of a device.
/// The functions below, and `channel_device`, fill in all the fields that belong together.
struct FlowConfig {
  /// At time 0. It is empty unless the domain is periodic.
  Lattice lattice() const {
    if (!periodic) return {};
    return {periodic->lattice.along, periodic->lattice.across + periodic->row_offset};
  }

  bool recycles() const { return recycling || recycle_all; }

  /// Whether the schemes with fixed steps cannot serve it.
  bool needs_error_control() const {
    return periodic || recycle_all || pressure_drop || (!walls.empty() && !variations.empty());
  }

  Flow flow = quiescent_flow();
  std::vector<WallShape> walls;        ///< the enclosing one first
  Index wall_points = 0;               ///< on every wall; with 0 they are chosen
  std::optional<Complex> singularity;  ///< a point where `flow` is infinite
  Complex pressure_gradient = 0;       ///< of `flow`, divided by the viscosity
  std::optional<Recycling> recycling = {};
  std::vector<Opening> outlets = {};  ///< a run must stop before a vesicle gets to one
  /// The lower and upper corners of the box between inlet and outlet, where a fill goes.
  std::optional<std::pair<Complex, Complex>> section = {};
  UnsteadyFlow unsteady_flow = {};    ///< added to `flow`
  std::string device_type = "walls";  ///< as in a config, such as walls, couette or channel
  /// With it no wall encloses the others. A channel's lower and upper side come first instead.
  std::optional<Periodicity> periodic = {};
  std::vector<Variation> variations = {};
  bool recycle_all = false;  ///< vesicles come back from every outlet, as with `recycle: true`
  /// Over the `section` of a channel. The walls' velocity then gives only the shape of the flow at
  /// its ends, for a flow rate of 1 or −1.
  std::optional<double> pressure_drop = {};
};

FlowConfig unbounded_flow(Flow flow);

/// Two circles about the origin. The inner one turns counter-clockwise.
FlowConfig couette_device(double inner_radius, double outer_radius, double angular_velocity);

/// Any walls, the enclosing one first. Only that one may have openings.
FlowConfig walled_device(std::vector<WallShape> walls, std::optional<Recycling> recycling = {});

inline constexpr Index circle_points = 128;  ///< of a round wall, before it gets its final points
inline constexpr std::size_t most_walls = 10'000;
inline constexpr Index most_wall_points = 8192;

/// The walls with enough points for membranes whose points are `membrane_spacing` apart.
std::vector<Wall> discretised_walls(const FlowConfig& config, double membrane_spacing);

/// Gives a suspension those walls, its domain and its drives. `tolerance` is that of the walls'
/// factors. With `fineness` above 1, the walls' own bends and gaps get so many times the points.
/// If the run `is_watched`, it warns when a wall is too coarse for a particle that comes close, so
/// no notice says that this may happen.
void set_boundaries(const FlowConfig& config, double membrane_spacing, double tolerance,
                    double fineness, Suspension& suspension, bool is_watched = false);

/// The openings of the enclosing wall, with the flow rates that they have at a time.
std::vector<Opening> openings_at(const FlowConfig& flow, double time);

/// The walls as obstacles, to test whether a point is in the fluid. In a periodic domain they serve
/// for the cell and its surroundings.
std::vector<Barrier> wall_barriers(const FlowConfig& flow);

/// The two sides of the box around a flow's walls or its periodic cell, if it has either.
std::optional<Complex> extent_of(const FlowConfig& flow);

/// The distance between the boxes that bound two curves. The curves are at least as far apart.
double box_distance(const Curve& a, const Curve& b);

}  // namespace mlarm
