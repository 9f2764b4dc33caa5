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
///
/// The last two kinds replace the single layer, or both layers, by what a plane wall adds to them.
enum class SecondKernel { none, double_layer, gradient, image, image_of_both };

/// The entries of a symmetric tensor are xx, yy, zz, xy, xz and yz.
inline constexpr Index tensor_entries = 6;

inline Tensor tensor_of(const double* entries) {
  const double* s = entries;
  return Tensor{{s[0], s[3], s[4]}, {s[3], s[1], s[5]}, {s[4], s[5], s[2]}};
}

/// Those of a wall's kernel, column by column.
inline constexpr Index image_entries = 9;

constexpr Index entries_with(SecondKernel second) {
  constexpr std::array entries{tensor_entries, 2 * tensor_entries, tensor_entries + 3,
                               image_entries, 2 * image_entries};
  return entries[std::size_t(second)];
}

struct PolarTarget {
  Vector position;
  Label pole;         ///< of the nearest point of the surface
  double height = 0;  ///< for a wall's kernel: of the point whose mirror image this is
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
