#pragma once

// Internal: this header may change in any release.

#include <optional>

#include "space/stokes/distant_flow.hpp"
#include "support/parallel.hpp"

namespace mlarm::space {

/// Calls `body(i)` for each particle. A few take turns, so that each can use all the threads.
template <typename Body>
void for_each_particle(std::size_t count, const Body& body) {
  if (count >= 4 * std::size_t(thread_count())) return parallel_for(count, body);
  for (std::size_t i = 0; i < count; ++i) body(i);
}

/// A surface in units of its own radius. Its velocities are so too, and its forces are over the
/// fluid's viscosity times the radius squared.
struct ScaledSurface {
  /// These points, of the problem's units, as the surface sees them from its middle.
  Points seen(const Points& points) const {
    return (points / radius).rowwise() - mean_of(shape).transpose();
  }

  Series shape;
  double radius = 1;
  Quadrature quadrature;
  SecondKernel second = SecondKernel::none;
};

inline Series centred(Series shape) {
  shape.row(0).setZero();
  return shape;
}

/// The flow that the layers of each surface make on the plain grids of all the others.
class Interactions {
 public:
  explicit Interactions(const std::vector<ScaledSurface>& surfaces);

  /// Adds it to the values on those grids.
  void add_flows(const std::vector<const Layer*>& layers, std::vector<Points>& flows) const;

  /// The same for `DistantFlow::potential`.
  void add_potentials(const std::vector<const Layer*>& layers, std::vector<Points>& values) const;

 private:
  template <typename Field>
  void add(const Field& field_of, std::vector<Points>& values) const;

  std::vector<double> radii_;
  std::vector<std::optional<DistantFlow>> flows_;
};

}  // namespace mlarm::space
