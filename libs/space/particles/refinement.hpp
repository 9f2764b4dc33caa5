#pragma once

// Internal: this header may change in any release.

#include <functional>
#include <optional>

#include "space/particles/particle.hpp"
#include "space/surface/grid.hpp"

// A series of a low degree misses the short waves of a surface, and errs in the long ones. Most of
// that error follows from the present state. A refinement is a network's guess at it: the height of
// the converged surface above the solved one.

namespace mlarm::space {

/// A lone capsule at one moment, in the units of its `Body`. All series have one degree.
struct SurfaceState {
  Material material;
  Tensor gradient;  ///< of the imposed flow
  Series shape, velocity, rest;
  Series pull;  ///< the force of its tweezers
};

struct Refinement {
  Eigen::VectorXd heights;  ///< as a series
  bool is_known = false;    ///< whether the state is like those that were trained on
};

using Refiner = std::function<Refinement(const SurfaceState&)>;

namespace refinement {

// The degrees of the surfaces that can be refined, and what the heights add to them.
inline constexpr Index least_degree = 9;
inline constexpr Index most_degree = 23;
inline constexpr Index added_degrees = 8;

inline const Grid& grid_for(Index degree) { return Grid::plain(degree + added_degrees); }

/// The unit of a network's heights: the size of the four highest degrees.
double height_unit(const Series& shape);

inline constexpr Index feature_count = 36;
using Features = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// What a network sees: a row of numbers of about unit size for each point of the grid. They depend
/// neither on the unit of time, nor on how the particle or its labels are turned.
Features features_of(const SurfaceState& state);

/// The shape, moved along its normal by the heights less their mean. So it nearly keeps its volume.
Series raised(const Series& shape, const Eigen::VectorXd& heights);

/// The heights of a surface above a `shape` whose labels nearly agree with its own, but for a
/// rotation. There are none if the two are far apart.
std::optional<Eigen::VectorXd> heights_above(const Series& shape, const Series& other);

}  // namespace refinement
}  // namespace mlarm::space
