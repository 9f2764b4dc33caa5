#pragma once

#include <vector>

#include "geometry/curve.hpp"
#include "io/files.hpp"

namespace mlarm {

/// The closed curves of a text table with rows `x, y` (one curve) or `id, x, y` (several), each at
/// `points` points, counter-clockwise and equally spaced in arclength.
///
/// Columns may be parted by commas, tabs, spaces, or semicolons with decimal commas. Lines of text
/// before the first row, `#` comments, blank rows and a repeated last point are passed over. A
/// header that names the columns x and y sets their order.
std::vector<Curve> read_curves(const Path& path, Index points);

}  // namespace mlarm
