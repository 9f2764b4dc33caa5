#include "space/surface/nearest.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "space/algebra/triple.hpp"
#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

/// Walks downhill from a sample of a grid, by trying each of four ways with ever shorter steps.
template <typename Height>
Label lowest_near(Label best, const Grid& grid, int halvings, const Height& height) {
  double step = pi / double(grid.rings()) / 2;
  double lowest = height(best);
  for (int halved = 0, tries = 0; halved < halvings && tries < 6 * halvings; ++tries) {
    const double before = lowest;
    const Label from = best;
    for (const Eigen::Vector2d& way : {Eigen::Vector2d(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
      const Label label = from.moved(step * way);
      if (const double found = height(label); found < lowest)
        std::tie(lowest, best) = std::pair(found, label);
    }
    if (lowest < before) continue;
    step /= 2;
    ++halved;
  }
  return best;
}

}  // namespace

Projector::Projector(Series shape)
    : shape_(std::move(shape)),
      // At a low degree the samples would be too few to start Newton's method from.
      samples_(shape_, Grid::fine(std::max<Index>(degree_of(shape_), 7))),
      middle_(mean_of(shape_)) {
  const Points arms = samples_.position.rowwise() - middle_.transpose();
  reach_ = arms.rowwise().norm().maxCoeff() + samples_.spacing / 4;
  constexpr Index line = per_line<float>;
  arms_.resize(3 * round_up(arms.rows(), line));
  for (Index k = 0; k < std::ssize(arms_); ++k) {
    const Index sample = std::min(k / (3 * line) * line + k % line, arms.rows() - 1);
    arms_[k] = float(arms(sample, k / line % 3) / reach_);
  }
  const Tensor axes =
      Eigen::SelfAdjointEigenSolver<Tensor>(arms.transpose() * arms / (reach_ * reach_))
          .eigenvectors();
  to_box_ = axes.transpose();
  const Points turned = arms * axes;
  box_ = {turned.colwise().minCoeff().array() - slack(),
          turned.colwise().maxCoeff().array() + slack()};
}

double Projector::roughly_beyond(const Vector& point) const {
  const Vector arm = point - middle_;
  const Vector turned = to_box_ * arm;
  const Vector outside = (box_.min() - turned).cwiseMax(turned - box_.max());
  return std::max(arm.norm() - reach_,
                  outside.cwiseMax(0).norm() + std::min(0.0, outside.maxCoeff()));
}

std::pair<Index, double> Projector::nearest_sample(const Vector& point) const {
  constexpr Index line = per_line<float>;
  const Eigen::Vector3f arm = ((point - middle_) / reach_).cast<float>();
  std::array<float, line> squares, lines;
  widest([&](auto bytes) {
    using V = Wide<float, bytes>;
    for (Index lane = 0; lane < line; lane += V::count) {
      V least = std::numeric_limits<float>::infinity();
      V best = 0;
      V number = 0;
      for (Index k = lane; k < std::ssize(arms_); k += 3 * line, number += 1) {
        const Triple<V> r = Triple<V>::load(&arms_[k], line) - Triple<V>{arm.x(), arm.y(), arm.z()};
        const V square = dot(r, r);
        best.raw = square.raw < least.raw ? number.raw : best.raw;
        least = min(square, least);
      }
      least.store(&squares[lane]);
      best.store(&lines[lane]);
    }
  });
  const Index lane = std::ranges::min_element(squares) - squares.begin();
  return {std::min(Index(lines[lane]) * line + lane, samples_.position.rows() - 1),
          reach_ * std::sqrt(squares[lane])};
}

Foot Projector::rough_foot(const Vector& point) const {
  const auto [k, distance] = nearest_sample(point);
  const Vector normal = samples_.area_normal.row(k).normalized();
  const double height = normal.dot(point - samples_.position.row(k).transpose());
  const double aside = distance * distance - samples_.spacing * samples_.spacing;
  return {samples_.grid->label(k), point - height * normal, normal,
          height * height < aside && height > 0 ? std::sqrt(aside) : height};
}

double Projector::beyond(const Vector& point) const {
  const double distance = nearest_sample(point).second;
  return std::sqrt(std::max(0.0, distance * distance - samples_.spacing * samples_.spacing / 2));
}

Foot Projector::foot(const Vector& point) const {
  return foot_from(samples_.grid->label(nearest_sample(point).first), point);
}

Foot Projector::foot_from(Label start, const Vector& point) const {
  const double longest_step = pi / double(samples_.grid->rings());
  Foot foot{start};
  for (int newton = 0; newton < 12; ++newton) {
    const Jet jet = jet_at(shape_, foot.label);
    const Eigen::Matrix<double, 2, 3> tangents = jet.middleRows<2>(d1);
    const Vector away = point - jet.row(value).transpose();
    const Eigen::Matrix2d metric = tangents * tangents.transpose();
    foot.position = jet.row(value);
    foot.normal = jet.row(d1).cross(jet.row(d2)).normalized();
    const double height = away.dot(foot.normal);
    const double half_trace = metric.trace() / 2;
    foot.stretch = std::sqrt(
        half_trace + std::sqrt(std::max(0.0, half_trace * half_trace - metric.determinant())));
    const Vector bend = height * jet.bottomRows<3>() * foot.normal;
    Eigen::Matrix2d hessian = metric - symmetric(bend);
    // Near a centre of curvature the distance is flat, and Newton's step would be wild.
    if (hessian(0, 0) <= 0 || hessian.determinant() < 0.05 * metric.determinant()) hessian = metric;
    const Eigen::Vector2d step = hessian.inverse() * (tangents * away);
    const bool has_arrived = step.norm() < 1e-5;  // the distance is then right to its square
    foot.distance = has_arrived ? height : std::copysign(away.norm(), height);
    if (has_arrived) {
      const Eigen::Matrix<double, 2, 3> dual = metric.inverse() * tangents;
      const Vector second = jet.bottomRows<3>() * foot.normal;
      foot.curvature = -dual.transpose() * symmetric(second) * dual;
      break;
    }
    foot.label = foot.label.moved(step * std::min(1.0, longest_step / step.norm()));
  }
  return foot;
}

Vector Projector::farthest_along(const Vector& direction) const {
  constexpr int halvings = 22;
  constexpr Index starts = 4;  // the best sample need not be on the highest hill
  const Eigen::VectorXd heights = samples_.position * direction;
  std::vector<Index> order(heights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::partial_sort(order, order.begin() + starts, {},
                            [&](Index k) { return -heights[k]; });
  const auto place = [&](Label label) -> Vector { return jet_at(shape_, label).row(value); };
  Vector best = middle_;
  for (Index k = 0; k < starts; ++k) {
    const Vector top =
        place(lowest_near(samples_.grid->label(order[k]), *samples_.grid, halvings,
                          [&](Label label) { return -place(label).dot(direction); }));
    if (top.dot(direction) > best.dot(direction)) best = top;
  }
  return best;
}

double surface_distance(const Projector& a, const Projector& b) {
  const auto farthest = [](const Projector& from, const Projector& to) {
    const Points& points = from.samples().position;
    return std::ranges::max(parallel_map(
        points.rows(), [&](Index k) { return std::abs(to.foot(points.row(k)).distance); }));
  };
  return std::max(farthest(a, b), farthest(b, a));
}

}  // namespace mlarm::space
