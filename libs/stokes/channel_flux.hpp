#pragma once

// Internal: this header may change in any release.

#include <functional>

#include "stokes/domain.hpp"
#include "stokes/periodic_kernel.hpp"

namespace mlarm {

/// What each part of a flow adds to the flow rate of a periodic channel. That is the integral of
/// its x velocity between the two sides, divided by the period.
///
/// Between two level lines the integral has a closed form. A shaped side gets such a line, which
/// touches it from the solid. The flow that passes between the two follows from the stream
/// function, and so from the velocities on the side and at some gauges on the line.
class ChannelFlux {
 public:
  ChannelFlux(const std::vector<Wall>& walls, const Lattice& lattice);

  const Eigen::ArrayXcd& gauges() const { return gauges_; }

  /// `incident` is their velocity at the points of all walls, and then at the gauges.
  double of_particles(std::span<const Complex> incident, const Dipoles& particles) const;

  /// Of dipoles at the points of all walls.
  double of_walls(const Dipoles& dipoles) const;

  /// Of a unit Stokeslet along x and y, and of a unit rotlet. `points` are those of `incident`.
  std::pair<Complex, double> of_poles(Complex pole, const Eigen::ArrayXcd& points) const;

  /// Of a unit Stokeslet along x, without what its velocities at the walls and gauges add.
  double between_lines(Complex pole) const;

  /// Of a flow along x that is at most quadratic in y.
  double of_profile(const std::function<double(double)>& speed) const;

 private:
  void add_area_integrals(const Wall& side, const Eigen::ArrayXcd& points);
  double of_dipoles(std::span<const Complex> incident, const Dipoles& dipoles) const;

  PeriodicKernel kernel_;
  double length_;
  std::array<Wall, 2> sides_;
  std::array<double, 2> lines_{};  ///< their heights
  Eigen::ArrayXcd gauges_;
  VectorField weights_;  ///< of the velocities at the walls and the gauges
  VectorField of_a_;     ///< the weights of the walls' dipoles
  VectorField of_b_;
};

}  // namespace mlarm
