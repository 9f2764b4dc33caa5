#pragma once

// Internal: this header may change in any release.

#include <span>

#include "space/stokes/polar_rule.hpp"

namespace mlarm::space {

/// The integrals that are wanted beside the single layer. With r from the target to the source, and
/// in a fluid of viscosity 1, their kernels are:
///
///     single layer    (I/r + r r/r³)/8π     on the force for each unit of the labels' area
///     double layer    −(3/4π) r r (r·n)/r⁵  on a velocity, less its value at the pole
///     gradient        r/(4π r³)             which gives a single layer's pressure and vorticity
enum class SecondKernel { none, double_layer, gradient };

/// The entries of a symmetric tensor are xx, yy, zz, xy, xz and yz.
inline constexpr Index tensor_entries = 6;

constexpr Index entries_with(SecondKernel second) {
  return tensor_entries + (second == SecondKernel::none           ? 0
                           : second == SecondKernel::double_layer ? tensor_entries
                                                                  : 3);
}

struct PolarTarget {
  Vector position;
  Label pole;  ///< of the nearest point of the surface
};

/// Integrates the kernels times each harmonic over a surface, for a cache line of targets at once.
///
/// In each lane the surface's series is rotated so that its pole comes to θ = 0, and is summed at
/// the points of the rule. The kernels there go the same way back. A target so costs p³.
///
/// `rows` gets [harmonic][entry][target]. `solid_angles` gets the share of all directions in which
/// each target sees the surface, which should be ½ on it and 0 outside.
template <typename Real>
void integrate_about_poles(const Series& shape, std::span<const PolarTarget> targets,
                           PolarRule rule, SecondKernel second, Real* rows, double* solid_angles);

}  // namespace mlarm::space
