#pragma once

#include <vector>

#include "import/point_lists.hpp"

namespace mlarm {

/// The closed curves of a file, each at `points` points, counter-clockwise and equally spaced in
/// arclength. docs/shapes.md lists the formats.
std::vector<Curve> read_curves(const Path& path, Index points, const CurveChoice& choice = {});

bool is_run_file(const Path& path);

/// The points of each curve as the file has them.
std::vector<PointList> read_point_lists(const Path& path, const CurveChoice& choice);

/// The smooth curve through the vertices of a `simple_polygon`.
Curve smooth_curve(const Eigen::ArrayXcd& polygon, Index points, const std::string& name);

/// Refuses a smooth curve that crosses itself.
Curve checked_as_simple(Curve curve, const std::string& name);

/// Names a curve in a message.
std::string curve_name(const Path& path, std::size_t index);

}  // namespace mlarm
