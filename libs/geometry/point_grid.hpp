#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// A point that lies close to a curve.
struct ClosePoint {
  Index point;     ///< its index among the points of the grid
  Index node;      ///< the nearest point of the curve
  double squared;  ///< the squared distance between the two
};

/// A spatial index. Points that follow each other closely, as on a curve, form short runs, and the
/// runs are sorted into square cells.
class PointGrid {
 public:
  PointGrid() = default;

  /// `cell` should be near the radius of the queries. It grows if the points are sparse.
  /// Throws StepFailure if a point is not finite.
  PointGrid(const Eigen::ArrayXcd& points, double cell) { assign(points, cell); }

  /// Starts again with other points, in the memory that it has.
  void assign(const Eigen::ArrayXcd& points, double cell);

  /// Calls `visit(index, point)` for every point in the box, and for some just outside it.
  template <typename Visit>
  void visit_box(Complex low, Complex high, const Visit& visit) const {
    visit_runs(low, high, [&](const Run& run) {
      for (Index j = run.first; j < run.first + run.size; ++j) visit(j, points_[j]);
    });
  }

  /// The points within `reach` of a point of `curve`, by rising index. Those with an index in
  /// [skip_begin, skip_end), the curve's own, are left out.
  std::vector<ClosePoint> close_to(const Curve& curve, double reach, Index skip_begin = 0,
                                   Index skip_end = 0) const {
    std::vector<ClosePoint> found;
    find_close(curve, reach, skip_begin, skip_end, found);
    return found;
  }

  /// Like `close_to`, but reuses the memory of `found`, so that a step allocates nothing.
  void find_close(const Curve& curve, double reach, Index skip_begin, Index skip_end,
                  std::vector<ClosePoint>& found) const;

  /// Like `find_close`, but a point is listed once for each stretch of the curve that it is close
  /// to.
  void find_close_to_parts(const Curve& curve, double reach, Index skip_begin, Index skip_end,
                           std::vector<ClosePoint>& found) const;

 private:
  static constexpr int longest_run = 8;

  struct Run {
    Index first = 0;
    Index size = 0;
    Complex low;  ///< the corners of its box
    Complex high;
  };

  template <typename Visit>
  void visit_runs(Complex low, Complex high, const Visit& visit) const {
    const Index left = column(low - widest_);
    const Index right = column(high);
    for (Index y = row(low - widest_), top = row(high); y <= top; ++y) {
      for (Index j = starts_[y * columns_ + left]; j < starts_[y * columns_ + right + 1]; ++j) {
        const Run& run = sorted_[j];
        if (std::min(std::min(high.real() - run.low.real(), run.high.real() - low.real()),
                     std::min(high.imag() - run.low.imag(), run.high.imag() - low.imag())) >= 0) {
          visit(run);
        }
      }
    }
  }

  Index cell_of(double offset, Index count) const {
    return Index(std::clamp(offset * per_length_, 0.0, double(count - 1)));
  }
  Index column(Complex point) const { return cell_of(point.real() - origin_.real(), columns_); }
  Index row(Complex point) const { return cell_of(point.imag() - origin_.imag(), rows_); }

  void form_runs(double width);
  void add_close(std::span<const Complex> patch, Index first_node, double reach, Index skip_begin,
                 Index skip_end, std::vector<ClosePoint>& found) const;

  Eigen::ArrayXcd points_;
  Complex origin_;
  Complex widest_;  ///< the greatest width and height of a run
  double per_length_ = 1;
  Index columns_ = 1;
  Index rows_ = 1;
  std::vector<Run> runs_;
  std::vector<Run> sorted_;  ///< by the cell of their lower left corner
  std::vector<Index> starts_{0, 0};
};

/// An order in which scattered points that follow each other are close, as grids and sums need.
std::vector<Index> z_order(const Eigen::ArrayXcd& points);

/// The lower left and upper right corners of the box around some points.
template <typename Points>
std::pair<Complex, Complex> bounding_box(const Points& points) {
  return {{points.real().minCoeff(), points.imag().minCoeff()},
          {points.real().maxCoeff(), points.imag().maxCoeff()}};
}

/// The lesser and the greater of each coordinate.
inline Complex lower(Complex a, Complex b) {
  return {std::min(a.real(), b.real()), std::min(a.imag(), b.imag())};
}
inline Complex upper(Complex a, Complex b) {
  return {std::max(a.real(), b.real()), std::max(a.imag(), b.imag())};
}

/// The distance between two such boxes.
inline double box_gap(const std::pair<Complex, Complex>& a, const std::pair<Complex, Complex>& b) {
  return magnitude(upper(upper(a.first - b.second, b.first - a.second), 0));
}

}  // namespace mlarm
