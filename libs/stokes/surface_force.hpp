#pragma once

// Internal: this header may change in any release.

#include "stokes/domain.hpp"

namespace mlarm {

/// The flow of any force on a closed curve. The sums know only layers without a net force, so a
/// point force inside the curve carries that. The flow is that of `layer`, and outside the curve
/// also that of `net`.
struct SurfaceForce {
  /// `density` is the force on the fluid for each unit of α.
  SurfaceForce(const Curve& curve, const VectorField& density, double viscosity);
  SurfaceForce() = default;

  /// By how much the flow of both exceeds the true one inside the curve, and its φ′.
  std::pair<Complex, Complex> excess_inside(Complex point) const {
    return {stokeslet(point - net.place, net.force, depth) - mean_flow,
            -net.force / (8 * pi * (point - net.place))};
  }

  Layer layer;
  NetForce net;
  double depth = 0;       ///< of the point force below the curve
  Complex mean_flow = 0;  ///< of that force, on the curve
};

}  // namespace mlarm
