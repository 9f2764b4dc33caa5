#pragma once

#include "geometry/curve.hpp"

namespace mlarm {

/// Slides the points of a nearly uniform curve until they are equally spaced in arclength, and
/// makes the least change of shape that gives it this area and perimeter (to 1e-12). The mean
/// slide is zero, so the points stay material points of a tank-treading membrane.
/// Throws StepFailure if the curve is too far off.
Curve restore_invariants(const Curve& curve, double target_area, double target_perimeter);

/// `curve`, moved and turned to the centroid and inclination of `reference`.
Curve aligned_with(const Curve& curve, const Curve& reference);

/// `points` points of any smooth curve, equally spaced in arclength from its first point.
Curve resample_by_arclength(const Curve& curve, Index points);

}  // namespace mlarm
