#include "io/point_lists.hpp"

#include <algorithm>
#include <map>

#include "geometry/point_grid.hpp"
#include "geometry/polygon.hpp"
#include "support/error.hpp"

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

/// Empty if the table cannot be read in this way. It stops one curve past the limit.
std::vector<PointList> by_rows(const Eigen::MatrixXd& table) {
  if (table.rows() == 2 && table.cols() > 2) return by_rows(table.transpose());
  if (table.cols() != 2 && table.cols() != 3) return {};
  std::vector<PointList> curves;
  std::map<double, std::size_t> ids;
  for (Index row = 0; row < table.rows(); ++row) {
    const double id = table.cols() == 3 ? table(row, 0) : 0;
    const std::size_t index = ids.try_emplace(id, curves.size()).first->second;
    if (index > most_file_curves) break;
    if (index == curves.size()) curves.emplace_back();
    curves[index].emplace_back(table(row, table.cols() - 2), table(row, table.cols() - 1));
  }
  return curves;
}

std::vector<PointList> by_columns(const Eigen::MatrixXd& table) {
  const Index points = table.rows() / 2;
  if (table.rows() % 2 != 0 || points < 3) return {};
  std::vector<PointList> curves(table.cols());
  for (Index column = 0; column < table.cols(); ++column) {
    for (Index j = 0; j < points; ++j) {
      curves[column].emplace_back(table(j, column), table(points + j, column));
    }
  }
  return curves;
}

}  // namespace

std::size_t chosen_frame(const CurveChoice& choice, std::size_t frames, const std::string& file) {
  const std::int64_t frame = choice.frame.value_or(-1);
  const auto count = std::int64_t(frames);
  if (frame < -count || frame >= count) {
    throw InputError("{}: has no frame {}; it has frames 0 to {}", file, frame, count - 1);
  }
  return std::size_t((frame + count) % count);
}

std::vector<PointList> curves_in_table(const Eigen::MatrixXd& table, const std::string& file,
                                       CurveChoice::Layout layout) {
  using Layout = CurveChoice::Layout;
  for (Index j = 0; j < table.size(); ++j) {
    if (std::isfinite(table(j))) continue;
    throw InputError("{}: row {}, column {} is not a finite number", file, j % table.rows() + 1,
                     j / table.rows() + 1);
  }
  std::vector<PointList> rows, columns;
  if (layout != Layout::ves2d) rows = by_rows(table);
  if (rows.size() > most_file_curves ||
      (table.rows() > 2 && table.cols() > Index(most_file_curves))) {
    throw InputError("{}: more than the limit of {} curves", file, most_file_curves);
  }
  if (layout != Layout::rows) columns = by_columns(table);
  if (rows.empty() && columns.empty()) {
    throw InputError(
        "{}: a table of {} rows and {} columns is neither rows of x, y or id, x, y, nor Ves2D's "
        "layout (all x above all y, a column for each curve). Is it cut short?",
        file, table.rows(), table.cols());
  }
  if (columns.empty()) return rows;
  if (rows.empty()) return columns;
  const bool repeats_ids = 3 * rows.size() <= std::size_t(table.rows());
  if (!std::ranges::all_of(columns, looks_smooth)) return repeats_ids ? rows : columns;
  if (std::ranges::all_of(rows, looks_smooth)) {
    throw InputError("{}: is ambiguous; set layout: rows (a point in each row) or layout: ves2d",
                     file);
  }
  return columns;
}

Eigen::ArrayXcd simple_polygon(PointList points, const std::string& name, bool may_be_open) {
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
  if (const auto crossing = find_crossing(polygon)) {
    const Complex place = polygon[crossing->first];
    throw InputError("{} crosses itself near ({:g}, {:g}), after points {} and {}", name,
                     place.real(), place.imag(), crossing->first + 1, crossing->second + 1);
  }
  const double gap = magnitude(points.back() - points.front());
  if (!closed && !may_be_open && gap > widest_gap * step_lengths(polygon).maxCoeff()) {
    throw InputError(
        "{} ends at point {}, {:g} from where it began. Is the file cut short? If that gap is "
        "meant, repeat the first point at the end",
        name, points.size(), gap);
  }
  double winding = 0;
  for (Index j = 2; j < polygon.size(); ++j) {
    winding += cross(polygon[j - 1] - polygon[0], polygon[j] - polygon[0]);
  }
  const auto [low, high] = bounding_box(polygon);
  if (!(std::abs(winding) > 1e-9 * std::norm(high - low)))
    throw InputError("{} encloses no area", name);
  if (winding < 0) std::reverse(polygon.begin() + 1, polygon.end());
  return polygon;
}

}  // namespace mlarm
