#pragma once

// Internal: this header may change in any release.

#include "geometry/contact.hpp"

// One period of a curve that goes on for ever, such as a wall of a periodic channel. After its N
// points it repeats, `advance` further along x. With an advance of 0 it is a closed curve, and all
// of these functions but the last two serve that too.

namespace mlarm {

/// The curve without its steady advance, which is periodic in α.
VectorField periodic_part(const Curve& curve, double advance);

/// The derivative in α.
VectorField slope_of(const Curve& curve, double advance);

ScalarField curvature_of(const Curve& curve, double advance);
double length_of(const Curve& curve, double advance);

/// The longest step from a point to the next.
double spacing_of(const Curve& curve, double advance);

Curve resample_open(const Curve& curve, double advance, Index points);

inline bool is_flat(const Curve& curve) {
  const double extent = magnitude(curve[curve.size() / 2] - curve[0]);
  return curve.imag().maxCoeff() - curve.imag().minCoeff() <= 1e-14 * extent;
}

/// A smooth curve for points that run along +x over one period. It passes through samples of a
/// smooth curve. Corners are rounded, with the given `radius`, or else with one that it sets.
Curve open_curve_through(const Polygon& points, double period, std::optional<double>& radius);

/// A barrier that covers the cell about the origin and `reach` more at each end. The fluid lies to
/// the left of the curve, and up to the height `far_side`.
Barrier open_barrier(const Curve& curve, double advance, double reach, double far_side);

}  // namespace mlarm
