#pragma once

// Internal: this header may change in any release.

#include <optional>

#include "stokes/surface_force.hpp"

namespace mlarm {

/// What turns the potentials of a step into the flow inside one particle.
struct Interior {
  /// `point` lies in the particle itself. If the potentials were taken in one of its images,
  /// `sliding` is how much faster that moves.
  Complex velocity(Complex potential, Complex point, Complex sliding) const {
    if (force) potential -= force->excess_inside(point).first;
    return (potential - (1 - contrast) * (mean_velocity + sliding)) / contrast;
  }

  Complex center;
  double contrast = 1;
  Complex mean_velocity;  ///< of its surface
  std::optional<SurfaceForce> force;
};

}  // namespace mlarm
