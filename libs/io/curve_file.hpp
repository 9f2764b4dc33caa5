#pragma once

#include <vector>

#include "io/point_lists.hpp"
#include "io/section.hpp"

namespace mlarm {

/// The closed curves of a file, each at `points` points, counter-clockwise and equally spaced in
/// arclength. docs/formats.md lists the formats.
std::vector<Curve> read_curves(const Path& path, Index points, const CurveChoice& choice = {});

/// The points of each curve as the file has them.
std::vector<PointList> read_point_lists(const Path& path, const CurveChoice& choice);

/// The smooth curve through the vertices of a `simple_polygon`.
Curve smooth_curve(const Eigen::ArrayXcd& polygon, Index points, const std::string& name);

/// Names a curve in a message.
std::string curve_name(const Path& path, std::size_t index);

/// `keys`, with those of a config's entry that reads a file.
std::vector<std::string> with_file_keys(std::vector<std::string> keys);

/// The key `smoothing` of such an entry: nothing for `auto`, and 0 for `off`.
std::optional<double> read_smoothing(const Section& entry);

/// The curves that such an entry asks for, as its file has them.
struct EntryPoints {
  std::vector<PointList> lists;
  std::vector<std::string> names;  ///< for messages
  CurveChoice choice;              ///< with what the entry's keys say
};

EntryPoints read_entry_points(const Section& entry, CurveChoice choice);

/// Calls `use(points, name)` for each curve that such an entry asks for, and gives the results.
std::vector<Curve> read_entry_curves(
    const Section& entry, bool walls,
    const std::function<Curve(const PointList&, const std::string&)>& use);

}  // namespace mlarm
