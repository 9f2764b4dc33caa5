#include "stokes/skeleton_solver.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "stokes/cluster_tree.hpp"
#include "stokes/interpolation.hpp"
#include "support/interrupt.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

using Unknowns = BoundaryMatrix::Unknowns;

/// A local copy of some of the values.
template <typename Real>
class Picked {
 public:
  Picked(std::span<double> all, const Unknowns& which)
      : all_(all), which_(which), memory_(which.size()) {
    for (std::size_t j = 0; j < which.size(); ++j) memory_[j] = Real(all[which[j]]);
  }

  auto vector() const { return Eigen::VectorX<Real>::Map(memory_.data(), Index(memory_.size())); }

  void put_back() const {
    for (std::size_t j = 0; j < which_.size(); ++j) all_[which_[j]] = memory_[j];
  }

 private:
  std::span<double> all_;
  const Unknowns& which_;
  Scratch<Real> memory_;
};

}  // namespace

class SkeletonSolver::Builder {
 public:
  Builder(const BoundaryMatrix& matrix, const Eigen::ArrayXcd& points, double tolerance)
      : tree(points, leaf_points),
        matrix_(matrix),
        tolerance_(tolerance),
        active_(2 * points.size(), 1),
        remains_(tree.clusters.size()) {}

  std::vector<Elimination<double>> eliminate_level(std::size_t level) {
    const std::size_t first = tree.levels[level];
    std::vector<Elimination<double>> steps = parallel_map(
        tree.levels[level + 1] - first, [&](std::size_t k) { return eliminate(first + k); });
    for (const Elimination<double>& step : steps) {
      for (const Index unknown : step.redundant) active_[unknown] = 0;
    }
    return steps;
  }

  static constexpr double near_radii = 1.5;

  const ClusterTree tree;

 private:
  static constexpr Index leaf_points = 32;

  /// A cluster's unknowns that are not yet eliminated, and their block of the matrix by now.
  struct Remains {
    Unknowns unknowns;
    Eigen::MatrixXd block;
  };

  Remains assemble(const ClusterTree::Cluster& cluster) {
    if (cluster.is_leaf()) {
      Unknowns own;
      for (Index j = cluster.begin; j < cluster.end; ++j) {
        own.insert(own.end(), {2 * tree.order[j], 2 * tree.order[j] + 1});
      }
      return {own, matrix_.block(own, own)};
    }
    Remains a = std::move(remains_[cluster.children]);
    const Remains b = std::move(remains_[cluster.children + 1]);
    const auto size = Index(a.unknowns.size() + b.unknowns.size());
    Eigen::MatrixXd block(size, size);
    block << a.block, matrix_.block(a.unknowns, b.unknowns), matrix_.block(b.unknowns, a.unknowns),
        b.block;
    a.unknowns.insert(a.unknowns.end(), b.unknowns.begin(), b.unknowns.end());
    return {a.unknowns, block};
  }

  /// Lists the active unknowns of `part` that are near `cluster`. Returns whether any point is far.
  bool find_near(const ClusterTree::Cluster& part, const ClusterTree::Cluster& cluster,
                 Unknowns& near) const {
    const double radius = near_radii * cluster.radius;
    if (&part == &cluster) return false;
    if (matrix_.distance(part.center, cluster.center) > radius + part.radius) return true;
    bool any_far = false;
    for (std::size_t k = 0; k < 2 && !part.is_leaf(); ++k)
      any_far = find_near(tree.clusters[part.children + k], cluster, near) || any_far;
    for (Index j = part.begin; j < part.end && part.is_leaf(); ++j) {
      const bool far = matrix_.distance(tree.sorted[j], cluster.center) > radius;
      any_far = any_far || far;
      for (const Index unknown : {2 * tree.order[j], 2 * tree.order[j] + 1}) {
        if (!far && active_[unknown] != 0) near.push_back(unknown);
      }
    }
    return any_far;
  }

  /// How the cluster's unknowns act on all others, and they on them.
  Eigen::MatrixXd dealings(const ClusterTree::Cluster& cluster, const Unknowns& own) const {
    const double radius = near_radii * cluster.radius;
    Unknowns near;
    const bool any_far = find_near(tree.clusters[0], cluster, near);
    const Eigen::MatrixXd far =
        any_far ? matrix_.far_field(own, cluster.center, radius) : Eigen::MatrixXd(0, own.size());
    RowSketch all(2 * std::ssize(near) + far.rows(), std::ssize(own));
    all.add_transposed(far.transpose());
    constexpr Index at_once = 256;  // their blocks then stay in the cache
    for (auto first = near.begin(); first != near.end();) {
      InterruptScope::check();
      const Unknowns some(first, first + std::min(at_once, near.end() - first));
      all.add_transposed(matrix_.block(some, own).transpose());
      all.add_transposed(matrix_.block(own, some));
      first += std::ssize(some);
    }
    return all.matrix();
  }

  Elimination<double> eliminate(std::size_t k) {
    const Remains own = assemble(tree.clusters[k]);
    ColumnChoice choice = choose_columns(dealings(tree.clusters[k], own.unknowns), tolerance_);
    Elimination<double> step;
    for (const Index j : choice.kept) step.skeleton.push_back(own.unknowns[j]);
    for (const Index j : choice.rest) step.redundant.push_back(own.unknowns[j]);
    const Eigen::MatrixXd& t = step.interpolation = std::move(choice.weights);
    const auto part = [&](const Unknowns& rows, const Unknowns& columns) -> Eigen::MatrixXd {
      return own.block(rows, columns);
    };
    const Eigen::MatrixXd kept = part(choice.kept, choice.kept);
    const Eigen::MatrixXd on_rest = part(choice.rest, choice.kept) - t.transpose() * kept;
    const Eigen::MatrixXd on_kept = part(choice.kept, choice.rest);
    const Eigen::MatrixXd rest =
        part(choice.rest, choice.rest) - t.transpose() * on_kept - on_rest * t;
    step.inverse = rest.size() > 0 ? Eigen::MatrixXd(rest.partialPivLu().inverse()) : rest;
    step.to_skeleton = on_kept - kept * t;
    step.from_skeleton = step.inverse * on_rest;
    remains_[k] = {step.skeleton, kept - step.to_skeleton * step.from_skeleton};
    return step;
  }

  const BoundaryMatrix& matrix_;
  double tolerance_;
  std::vector<char> active_;
  std::vector<Remains> remains_;
};

SkeletonSolver::SkeletonSolver(const BoundaryMatrix& matrix, const Eigen::ArrayXcd& points,
                               double tolerance) {
  Builder builder(matrix, points, tolerance);
  for (const ClusterTree::Cluster& each : builder.tree.clusters)
    clusters_.push_back({{each.center, Builder::near_radii * each.radius}, each.parent});
  if (tolerance > std::numeric_limits<float>::epsilon() / 2) levels_ = Levels<float>();
  const auto build = [&]<typename Real>(Levels<Real>& levels) {
    levels.resize(builder.tree.levels.size() - 1);
    for (std::size_t level = levels.size(); level-- > 0;) {
      for (const Elimination<double>& step : builder.eliminate_level(level)) {
        clusters_[builder.tree.levels[level] + levels[level].size()].cost =
            step.inverse.size() + 4 * step.interpolation.size();
        cost_ += step.inverse.size() + 4 * step.interpolation.size();
        levels[level].push_back({step.skeleton, step.redundant, step.interpolation.cast<Real>(),
                                 step.inverse.cast<Real>(), step.to_skeleton.cast<Real>(),
                                 step.from_skeleton.cast<Real>()});
      }
    }
  };
  std::visit(build, levels_);
}

template <typename Real>
void SkeletonSolver::Elimination<Real>::forward(std::span<double> values) const {
  if (redundant.empty()) return;
  const Picked<Real> kept(values, skeleton);
  const Picked<Real> right_side(values, redundant);
  const Picked<Real> solution(values, redundant);
  const bool is_root = skeleton.empty();  // BLAS takes no empty matrix
  if (!is_root) right_side.vector().noalias() -= interpolation.transpose() * kept.vector();
  solution.vector().noalias() = inverse * right_side.vector();
  if (!is_root) kept.vector().noalias() -= to_skeleton * solution.vector();
  kept.put_back();
  solution.put_back();
}

template <typename Real>
void SkeletonSolver::Elimination<Real>::backward(std::span<double> values) const {
  if (skeleton.empty() || redundant.empty()) return;
  const Picked<Real> kept(values, skeleton);
  const Picked<Real> rest(values, redundant);
  rest.vector().noalias() -= from_skeleton * kept.vector();
  kept.vector().noalias() -= interpolation * rest.vector();
  kept.put_back();
  rest.put_back();
}

SkeletonSolver::Focus SkeletonSolver::focus_on(std::span<const Disc> discs) const {
  Focus focus(clusters_.size(), 0);
  Index cost = 0;
  for (std::size_t k = clusters_.size(); k-- > 0;) {
    const Cluster& cluster = clusters_[k];
    const auto meets = [&](const Disc& disc) {
      return magnitude(disc.center - cluster.near.center) <= disc.radius + cluster.near.radius;
    };
    if (focus[k] == 0 && k > 0 && std::ranges::none_of(discs, meets)) continue;
    focus[k] = focus[cluster.parent] = 1;
    cost += cluster.cost;
  }
  return 2 * cost < cost_ ? focus : Focus();
}

void SkeletonSolver::solve(std::span<double> values) const { solve(values, {}); }

void SkeletonSolver::solve(std::span<double> values, const Focus& focus) const {
  const auto sweep = [&](const auto& levels) {
    std::size_t first = clusters_.size();  // of the level
    const auto is_left = [&](std::size_t k) { return !focus.empty() && focus[first + k] == 0; };
    for (std::size_t level = levels.size(); level-- > 0;) {
      first -= levels[level].size();
      parallel_for(levels[level].size(), [&](std::size_t k) {
        if (!is_left(k)) return levels[level][k].forward(values);
        for (const Index unknown : levels[level][k].redundant) values[unknown] = 0;
      });
    }
    for (const auto& level : levels) {
      parallel_for(level.size(), [&](std::size_t k) {
        if (!is_left(k)) level[k].backward(values);
      });
      first += level.size();
    }
  };
  std::visit(sweep, levels_);
}

}  // namespace mlarm
