#pragma once

#include <algorithm>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// A point that lies close to a curve.
struct ClosePoint {
  Index point;     ///< its index among the points of the grid
  Index node;      ///< the nearest point of the curve
  double squared;  ///< the squared distance between the two
};

/// A spatial index: points sorted into square cells.
class PointGrid {
 public:
  /// `cell` should be near the radius of the queries. It grows if the points are sparse.
  /// Throws StepFailure if a point is not finite.
  PointGrid(const Eigen::ArrayXcd& points, double cell);

  /// Calls `visit(index, point)` for every point in the box, and for some just outside it.
  template <typename Visit>
  void visit_box(Complex low, Complex high, const Visit& visit) const {
    const Index left = column(low);
    const Index right = column(high);
    for (Index y = row(low), top = row(high); y <= top; ++y) {
      for (Index j = starts_[y * columns_ + left]; j < starts_[y * columns_ + right + 1]; ++j) {
        visit(order_[j], sorted_[j]);
      }
    }
  }

  /// The points within `reach` of a point of `curve`, by rising index. Those with an index in
  /// [skip_begin, skip_end), the curve's own, are left out.
  std::vector<ClosePoint> close_to(const Curve& curve, double reach, Index skip_begin = 0,
                                   Index skip_end = 0) const;

 private:
  Index cell_of(double offset, Index count) const {
    return Index(std::clamp(offset * per_length_, 0.0, double(count - 1)));
  }
  Index column(Complex point) const { return cell_of(point.real() - origin_.real(), columns_); }
  Index row(Complex point) const { return cell_of(point.imag() - origin_.imag(), rows_); }

  Complex origin_;
  double per_length_ = 1;
  Index columns_ = 1;
  Index rows_ = 1;
  std::vector<Index> starts_;
  std::vector<Index> order_;
  std::vector<Complex> sorted_;
};

/// The lower left and upper right corners of the box around some points.
template <typename Points>
std::pair<Complex, Complex> bounding_box(const Points& points) {
  return {{points.real().minCoeff(), points.imag().minCoeff()},
          {points.real().maxCoeff(), points.imag().maxCoeff()}};
}

}  // namespace mlarm
