#include "import/point_lists.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "geometry/point_grid.hpp"
#include "geometry/polygon.hpp"
#include "storage/frame_choice.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

constexpr double widest_gap = 3;  // between the ends of a list, over its longest other step

/// Returns whether the last point repeated the first.
bool drop_repeats(PointList& points) {
  double extent = 0;
  for (const Complex point : points) extent = std::max(extent, magnitude(point - points[0]));
  const auto same = [&](Complex a, Complex b) { return magnitude(a - b) <= 1e-7 * extent; };
  points.erase(std::unique(points.begin(), points.end(), same), points.end());
  const bool closed = points.size() > 1 && same(points.front(), points.back());
  if (closed) points.pop_back();
  return closed;
}

ScalarField step_lengths(const Polygon& polygon) {
  return magnitude(
      VectorField(polygon.tail(polygon.size() - 1) - polygon.head(polygon.size() - 1)));
}

/// With `simple`, a crossing is named first, since it can also leave a gap or cancel the area.
Polygon checked_polygon(PointList points, const std::string& name, bool may_be_open, bool simple) {
  constexpr double farthest = 1e100;  // squares and their products stay finite
  if (points.size() > most_curve_points) {
    throw InputError("{} has more than the limit of {} points", name, most_curve_points);
  }
  for (std::size_t j = 0; j < points.size(); ++j) {
    if (magnitude(points[j]) < farthest) continue;
    throw InputError("{}: point {} is not finite, or is beyond {}", name, j + 1, farthest);
  }
  const bool closed = drop_repeats(points);
  if (points.size() < 3) throw InputError("{} has only {} distinct points", name, points.size());
  Polygon polygon = Polygon::Map(points.data(), Index(points.size()));
  if (const auto crossing = simple ? find_crossing(polygon) : std::nullopt) {
    const Complex place = polygon[crossing->first];
    throw InputError(
        "{} crosses itself near ({:g}, {:g}), after points {} and {}. Put the points in order "
        "along the curve, and a blank line between curves; for noise in a file, set smoothing",
        name, place.real(), place.imag(), crossing->first + 1, crossing->second + 1);
  }
  const double gap = magnitude(points.back() - points.front());
  if (!closed && !may_be_open && gap > widest_gap * step_lengths(polygon).maxCoeff()) {
    throw InputError(
        "{} ends at point {}, {:g} from where it began. Is the file cut short? If that gap is "
        "meant, repeat the first point at the end",
        name, points.size(), gap);
  }
  const double winding = 2 * signed_polygon_area(points);
  const auto [low, high] = bounding_box(polygon);
  if (!(std::abs(winding) > 1e-9 * std::norm(high - low)))
    throw InputError("{} encloses no area", name);
  if (winding < 0) std::reverse(polygon.begin() + 1, polygon.end());
  return polygon;
}

}  // namespace

std::size_t chosen_frame(const CurveChoice& choice, std::size_t frames, const std::string& file) {
  return frame_at(choice.frame.value_or(-1), frames, file);
}

std::string chosen_variable(const std::vector<std::string>& matrices, const std::string& file,
                            const CurveChoice& choice) {
  using Names = std::vector<std::string>;
  for (const std::string& name : !choice.variable.empty() ? Names{choice.variable}
                                 : choice.walls           ? Names{"Xwalls"}
                                                          : Names{"X", "Xic"}) {
    if (std::ranges::find(matrices, name) != matrices.end()) return name;
  }
  if (matrices.empty())
    throw InputError("{}: holds no matrix of real numbers, or is cut short", file);
  if (matrices.size() == 1 && choice.variable.empty()) return matrices[0];
  throw InputError("{}: set variable to one of its matrices: {}", file,
                   excerpt(fmt::format("{}", fmt::join(matrices, ", "))));
}

bool looks_smooth(PointList points) {
  constexpr double sharpest_turn = 100 * degree;
  constexpr double longest_step = 6;  // over the mean
  drop_repeats(points);
  if (points.size() < 8 || points.size() > most_curve_points) return false;
  const Polygon polygon = Polygon::Map(points.data(), Index(points.size()));
  const Index n = polygon.size();
  const double mean = step_lengths(polygon).mean();
  for (Index j = 0; j < n; ++j) {
    const Complex step = polygon[(j + 1) % n] - polygon[j];
    const Complex next = polygon[(j + 2) % n] - polygon[(j + 1) % n];
    if (!(magnitude(step) < longest_step * mean) ||
        !(std::abs(std::arg(next * std::conj(step))) < sharpest_turn)) {
      return false;
    }
  }
  return !crosses_itself(polygon);
}

Eigen::ArrayXcd closed_polygon(PointList points, const std::string& name, bool may_be_open) {
  return checked_polygon(std::move(points), name, may_be_open, false);
}

Eigen::ArrayXcd simple_polygon(PointList points, const std::string& name, bool may_be_open) {
  return checked_polygon(std::move(points), name, may_be_open, true);
}

}  // namespace mlarm
