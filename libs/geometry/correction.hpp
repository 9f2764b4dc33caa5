#pragma once

#include "geometry/pack.hpp"

namespace mlarm {

/// Slides the points of a nearly uniform curve until they are equally spaced in arclength, and
/// makes the least change of shape that gives it this area and perimeter (to 1e-12). The result is
/// aligned to the centroid and inclination of `curve`. The mean slide is zero, so the points remain
/// material points of a tank-treading membrane.
/// Throws StepFailure if the curve is too far off.
Curve restore_invariants(const Curve& curve, double target_area, double target_perimeter);

struct Invariants {
  Real4 area;
  Real4 perimeter;
};

/// Like the function above, but for the spectra of the four curves of a pack, and in place.
void restore_invariants(std::span<Complex4> shape, const Invariants& target);

/// The areas and perimeters of a pack, from its spectra.
void measure(PackView shape, Invariants& found);

/// `points` points of any smooth curve, equally spaced in arclength from its first point.
Curve resample_by_arclength(const Curve& curve, Index points);

}  // namespace mlarm
