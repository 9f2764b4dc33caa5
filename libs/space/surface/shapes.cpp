#include "space/surface/shapes.hpp"

#include "space/surface/grid.hpp"

namespace mlarm::space {

Series biconcave() {
  constexpr double rim = 3.91;
  const Grid& grid = Grid::plain(5);  // it is a polynomial of that degree in the label
  Points points(grid.size(), 3);
  for (Index k = 0; k < grid.size(); ++k) {
    const Vector label = grid.label(k).direction();
    const double square = label.head<2>().squaredNorm();
    const double thickness = 0.81 + 7.83 * square - 4.39 * square * square;
    points.row(k) << rim * label.x(), rim * label.y(), thickness * label.z() / 2;
  }
  return grid.project(points);
}

Series spheroid(double reduced_volume, bool is_oblate) {
  double round = 1;  // bounds on the ratio of the short axis to the long one
  double slender = 1e-4;
  for (int halving = 0; halving < 60; ++halving) {
    const double ratio = (round + slender) / 2;
    const double e = std::sqrt(1 - ratio * ratio);
    const double area = is_oblate ? (1 + ratio * ratio * std::atanh(e) / e) / 2
                                  : (ratio * ratio + ratio * std::asin(e) / e) / 2;
    const double volume = is_oblate ? ratio : ratio * ratio;
    (e > 0 && volume / std::pow(area, 1.5) < reduced_volume ? slender : round) = ratio;
  }
  const Vector axes = is_oblate ? Vector(1, 1, round) : Vector(round, round, 1);
  return ellipsoid(axes / std::cbrt(axes.prod()));
}

Series placed(const Series& shape, const Vector& axis, const Vector& center) {
  const Label label = Label::toward(axis);
  const Tensor turn = Eigen::AngleAxisd(label.theta, label.frame().col(1)).toRotationMatrix();
  Series result = shape * turn.transpose();
  add_constant(result, center);
  return result;
}

}  // namespace mlarm::space
