#include "space/surface/nearest.hpp"

#include <algorithm>
#include <numeric>

#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

Label moved(Label label, const Eigen::Vector2d& step) {
  return Label::toward(label.frame() * Vector(step.x(), step.y(), 1));
}

/// Walks downhill from a sample of a grid, by trying each of four ways with ever shorter steps.
template <typename Height>
Label lowest_near(Label best, const Grid& grid, int halvings, const Height& height) {
  double step = pi / double(grid.rings()) / 2;
  double lowest = height(best);
  for (int halved = 0, tries = 0; halved < halvings && tries < 6 * halvings; ++tries) {
    const double before = lowest;
    const Label from = best;
    for (const Eigen::Vector2d& way : {Eigen::Vector2d(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
      const Label label = moved(from, step * way);
      if (const double found = height(label); found < lowest)
        std::tie(lowest, best) = std::pair(found, label);
    }
    if (lowest < before) continue;
    step /= 2;
    ++halved;
  }
  return best;
}

Approach narrowest_from(const Projector& first, const Projector& second, Approach start) {
  constexpr int halvings = 6;  // the gap is then right to 1e-4 of the sagitta between two samples
  const auto foot_of = [&](Label label) {
    start.on_second =
        second.foot_from(start.on_second.label, jet_at(first.shape(), label).row(value));
    return start.on_second;
  };
  const Label best = lowest_near(start.on_first, *first.samples().grid, halvings,
                                 [&](Label label) { return foot_of(label).distance; });
  return {best, foot_of(best)};
}

}  // namespace

Projector::Projector(Series shape)
    : shape_(std::move(shape)),
      // At a low degree the samples would be too few to start Newton's method from.
      samples_(shape_, Grid::fine(std::max<Index>(degree_of(shape_), 7))),
      middle_(mean_of(shape_)) {
  const Points arms = samples_.position.rowwise() - middle_.transpose();
  reach_ = arms.rowwise().norm().maxCoeff() + samples_.spacing / 4;
  arms_ = (arms / reach_).cast<float>();
}

std::pair<Index, double> Projector::nearest_sample(const Vector& point) const {
  const Eigen::Vector3f arm = ((point - middle_) / reach_).cast<float>();
  const Eigen::ArrayXf squares = (arms_.col(0) - arm.x()).square() +
                                 (arms_.col(1) - arm.y()).square() +
                                 (arms_.col(2) - arm.z()).square();
  const float least = squares.minCoeff();
  const Index nearest = std::ranges::find(squares, least) - squares.begin();
  return {std::min(nearest, squares.size() - 1), reach_ * std::sqrt(least)};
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
  Foot foot{start, {}, {}};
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
    Eigen::Matrix2d hessian = metric - Eigen::Matrix2d{{bend[0], bend[1]}, {bend[1], bend[2]}};
    // Near a centre of curvature the distance is flat, and Newton's step would be wild.
    if (hessian(0, 0) <= 0 || hessian.determinant() < 0.05 * metric.determinant()) hessian = metric;
    const Eigen::Vector2d step = hessian.inverse() * (tangents * away);
    const bool has_arrived = step.norm() < 1e-5;  // the distance is then right to its square
    foot.distance = has_arrived ? height : std::copysign(away.norm(), height);
    if (has_arrived) break;
    foot.label = moved(foot.label, step * std::min(1.0, longest_step / step.norm()));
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

std::vector<Approach> approaches(const Projector& first, const Projector& second, double reach) {
  if (second.roughly_beyond(first.middle()) > first.reach() + reach) return {};
  const Samples& samples = first.samples();
  const double searched = reach + samples.spacing / 2;  // the gap may be narrower between samples
  std::vector<std::pair<Vector, Approach>> near;
  for (Index k = 0; k < samples.position.rows(); ++k) {
    const Vector point = samples.position.row(k);
    if (second.roughly_beyond(point) > searched || second.beyond(point) > searched) continue;
    const Foot foot = second.foot(point);
    if (foot.distance < searched) near.push_back({point, {samples.grid->label(k), foot}});
  }
  const auto gap = [](const Approach& each) { return each.on_second.distance; };
  std::ranges::stable_sort(near, {}, [&](const auto& each) { return gap(each.second); });
  std::vector<Approach> found;
  for (auto candidate = near.begin(); candidate != near.end(); ++candidate) {
    const auto is_beside = [&](const auto& other) {
      return (other.first - candidate->first).norm() < 1.5 * samples.spacing;
    };
    if (std::any_of(near.begin(), candidate, is_beside)) continue;
    const Approach narrowest = narrowest_from(first, second, candidate->second);
    const auto is_same = [&](const Approach& other) {
      return (other.on_second.position - narrowest.on_second.position).norm() < samples.spacing / 2;
    };
    if (gap(narrowest) < reach && std::ranges::none_of(found, is_same)) found.push_back(narrowest);
  }
  std::ranges::sort(found, {}, gap);
  return found;
}

}  // namespace mlarm::space
