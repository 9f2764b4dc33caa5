#pragma once

#include "geometry/polygon.hpp"

namespace mlarm {

/// Whether points are the vertices of a drawing, rather than samples of a smooth curve.
bool has_corners(const Polygon& points);

/// A radius that is small beside the polygon's sides and necks, and that a wall can resolve.
double fitting_corner_radius(const Polygon& polygon);

/// The least radius that `with_round_corners` takes, in perimeters of the polygon.
inline constexpr double least_corner_radius = 1.0 / 4000;

/// A smooth curve that follows the polygon, and turns its right angles with about this radius.
/// Five radii from a corner it is on the polygon's edge. Its points are nearly equally spaced.
Curve with_round_corners(const Polygon& polygon, double radius);

/// The narrowest distance between two parts of a polygon that are far apart along it, as across a
/// neck. Infinite if there is none.
double narrowest_neck(const Polygon& polygon);

double polygon_length(const Polygon& polygon);

}  // namespace mlarm
