#pragma once

#include "geometry/curve.hpp"

namespace mlarm {

/// The greatest distance from a place on either smooth curve to the other one. The curves may have
/// different numbers of points, and where their points lie along them does not matter.
double curve_distance(const Curve& a, const Curve& b);

}  // namespace mlarm
