#include "geometry/point_grid.hpp"

#include <numeric>

#include "support/error.hpp"

namespace mlarm {

PointGrid::PointGrid(const Eigen::ArrayXcd& points, double cell)
    : order_(points.size()), sorted_(points.size()) {
  if (!points.allFinite()) throw StepFailure("a position is not finite");
  if (points.size() > 0) {
    const auto [low, high] = bounding_box(points);
    const Complex extent = high - low;
    const double most_cells = 4.0 * double(points.size());
    cell = std::max({cell, std::sqrt(extent.real() * extent.imag() / most_cells),
                     std::max(extent.real(), extent.imag()) / most_cells});
    origin_ = low;
    per_length_ = 1 / cell;
    columns_ = Index(extent.real() * per_length_) + 1;
    rows_ = Index(extent.imag() * per_length_) + 1;
  }
  const auto cell_index = [&](Complex point) { return row(point) * columns_ + column(point); };
  starts_.assign(columns_ * rows_ + 1, 0);
  for (const Complex point : points) ++starts_[cell_index(point)];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (Index j = points.size() - 1; j >= 0; --j) {
    const Index place = --starts_[cell_index(points[j])];
    order_[place] = j;
    sorted_[place] = points[j];
  }
}

std::vector<ClosePoint> PointGrid::close_to(const Curve& curve, double reach, Index skip_begin,
                                            Index skip_end) const {
  constexpr Index patch = 4;  // neighbouring nodes share one query
  const Complex margin{reach, reach};
  std::vector<ClosePoint> found;
  for (Index first = 0; first < curve.size(); first += patch) {
    const Index end = std::min(first + patch, curve.size());
    const auto [low, high] = bounding_box(curve.segment(first, end - first));
    visit_box(low - margin, high + margin, [&](Index index, Complex point) {
      if (index >= skip_begin && index < skip_end) return;
      ClosePoint best{index, -1, reach * reach};
      for (Index node = first; node < end; ++node) {
        const double squared = dot(point - curve[node], point - curve[node]);
        if (squared < best.squared) best = {index, node, squared};
      }
      if (best.node >= 0) found.push_back(best);
    });
  }
  std::sort(found.begin(), found.end(), [](const ClosePoint& a, const ClosePoint& b) {
    return a.point != b.point ? a.point < b.point : a.squared < b.squared;
  });
  const auto same = [](const ClosePoint& a, const ClosePoint& b) { return a.point == b.point; };
  found.erase(std::unique(found.begin(), found.end(), same), found.end());
  return found;
}

}  // namespace mlarm
