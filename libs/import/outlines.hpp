#pragma once

// Internal: this header may change in any release.

#include "import/point_lists.hpp"

// From the points that a file holds to smooth curves. `names` has each one's name for messages.

namespace mlarm {

/// Vesicles at `points` points, counter-clockwise and equally spaced in arclength. Pixel outlines
/// are smoothed, unless `choice.smoothing` says otherwise, and `choice` is told of that.
std::vector<Curve> vesicle_outlines(const std::vector<PointList>& lists,
                                    const std::vector<std::string>& names, Index points,
                                    const CurveChoice& choice);

/// Walls. `corner_radius` is that of their entry, where 0 says that the points are samples of a
/// smooth curve. Without it, corners are rounded and pixel outlines smoothed, and `choice` is told.
std::vector<Curve> wall_outlines(const std::vector<PointList>& lists,
                                 const std::vector<std::string>& names,
                                 std::optional<double> corner_radius, const CurveChoice& choice);

}  // namespace mlarm
