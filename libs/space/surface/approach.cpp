#include "space/surface/approach.hpp"

#include <Eigen/Eigenvalues>

namespace mlarm::space {
namespace {

/// Newton's method on the gap, with steps that are kept short and downhill.
Approach narrowest_from(const Projector& first, const Obstacle& second, Approach best) {
  double longest = pi / double(first.samples().grid->rings());
  Jet jet = jet_at(first.shape(), best.on_first);
  for (int newton = 0; newton < 8; ++newton) {
    const Foot& foot = best.on_second;
    const Eigen::Matrix<double, 2, 3> tangents = jet.middleRows<2>(d1);
    const Eigen::Vector2d slope = tangents * foot.normal;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d> bend;
    bend.computeDirect(symmetric(jet.bottomRows<3>() * foot.normal) +
                       tangents * foot.curvature * tangents.transpose());
    const Eigen::Array2d along = bend.eigenvectors().transpose() * slope;
    const Eigen::Vector2d step =
        -bend.eigenvectors() *
        (along / bend.eigenvalues().array().max(along.abs() / longest + 1e-300)).matrix();
    if (!(-slope.dot(step) > 1e-5 * std::abs(foot.distance) + 1e-9 * first.reach())) break;
    const Label label = best.on_first.moved(step);
    const Jet there = jet_at(first.shape(), label);
    const Foot found = second.foot(there.row(value), foot.label);
    if (found.distance < foot.distance) {
      best = {label, found};
      jet = there;
    } else {
      longest = step.norm() / 3;
    }
  }
  return {best.on_first, best.on_second};
}

bool is_least_around(const Grid& grid, const Eigen::VectorXd& gaps, Index k) {
  const Index around = grid.meridians();
  const Index first = k - k % around;
  const Index across_pole = first + (k + around / 2) % around;
  const std::array others{first + (k + 1) % around, first + (k + around - 1) % around,
                          k >= around ? k - around : across_pole,
                          k + around < grid.size() ? k + around : across_pole};
  return std::ranges::all_of(
      others, [&](Index other) { return std::pair(gaps[k], k) < std::pair(gaps[other], other); });
}

}  // namespace

Obstacle Obstacle::of(const Projector& surface, const Vector& shift) {
  const auto rough = [&surface, shift](const Vector& point, double limit) {
    if (surface.roughly_beyond(point - shift) > limit)
      return Foot{.distance = std::numeric_limits<double>::infinity()};
    return surface.rough_foot(point - shift);
  };
  const auto exact = [&surface, shift](const Vector& point, Label start) {
    Foot foot = surface.foot_from(start, point - shift);
    foot.position += shift;
    return foot;
  };
  return {rough, exact, surface.slack()};
}

Approaches approaches(const Projector& first, const Obstacle& second, Reach reach) {
  const Samples& samples = first.samples();
  const Grid& grid = *samples.grid;
  const double narrows = reach.narrows + first.slack();  // the gap may be less between samples
  const double wanted = std::max(reach.samples, narrows) + second.slack;
  Approaches found;
  Eigen::VectorXd gaps(grid.size());
  std::vector<std::pair<Index, Foot>> near;
  for (Index k = 0; k < grid.size(); ++k) {
    Foot foot = second.rough_foot(samples.position.row(k), std::max(wanted, reach.least));
    if (foot.distance < wanted) {
      foot = second.foot(samples.position.row(k), foot.label);
      near.emplace_back(k, foot);
    }
    gaps[k] = foot.distance;
  }
  if (gaps.minCoeff() < reach.least) found.gap = gaps.minCoeff();
  for (const auto& [k, foot] : near) {
    if (foot.distance >= narrows || !is_least_around(grid, gaps, k)) continue;
    const Approach narrowest = narrowest_from(first, second, {grid.label(k), foot});
    const auto is_same = [&](const Approach& other) {
      return (other.on_second.position - narrowest.on_second.position).norm() < samples.spacing / 2;
    };
    found.gap = std::min(found.gap, narrowest.on_second.distance);
    if (narrowest.on_second.distance < reach.narrows && std::ranges::none_of(found.places, is_same))
      found.places.push_back(narrowest);
  }
  for (const auto& [k, foot] : near) {
    if (foot.distance < reach.samples)
      found.places.push_back(
          {grid.label(k), foot, samples.area_normal.row(k).norm() * grid.weights()[k]});
  }
  return found;
}

}  // namespace mlarm::space
