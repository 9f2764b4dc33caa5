#include "stokes/skeleton_solver.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "stokes/cluster_tree.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

// LAPACK's, from OpenBLAS. Eigen's own pivoted QR is not blocked.
extern "C" {
void dgeqrf_(const int* m, const int* n, double* a, const int* lda, double* tau, double* work,
             const int* lwork, int* info);
void dgeqp3_(const int* m, const int* n, double* a, const int* lda, int* pivots, double* tau,
             double* work, const int* lwork, int* info);
}

namespace mlarm {
namespace {

using Unknowns = BoundaryMatrix::Unknowns;

/// Positions among a matrix's columns, with columns(rest) ≈ columns(kept)·weights.
struct ColumnChoice {
  Unknowns kept;
  Unknowns rest;
  Eigen::MatrixXd weights;
};

/// The interpolative decomposition of a matrix whose identity has size one.
ColumnChoice choose_columns(Eigen::MatrixXd matrix, double tolerance) {
  const int n = int(matrix.cols());
  int m = int(matrix.rows());
  const int room = 66 * (n + 1);
  std::vector<double> tau(n);
  std::vector<double> work(room);
  std::vector<int> pivots(n, 0);
  int info = 0;
  if (m > n) {  // pivoting is the slower, and needs only the triangle
    dgeqrf_(&m, &n, matrix.data(), &m, tau.data(), work.data(), &room, &info);
    matrix = Eigen::MatrixXd(matrix.topRows(n).triangularView<Eigen::Upper>());
    m = n;
  }
  if (m > 0)
    dgeqp3_(&m, &n, matrix.data(), &m, pivots.data(), tau.data(), work.data(), &room, &info);
  Index rank = 0;
  while (rank < m && std::abs(matrix(rank, rank)) > tolerance) ++rank;
  ColumnChoice choice;
  for (int j = 0; j < n; ++j)
    (j < rank ? choice.kept : choice.rest).push_back(m > 0 ? pivots[j] - 1 : j);
  choice.weights = matrix.topRightCorner(rank, n - rank);
  if (choice.weights.size() > 0) {
    matrix.topLeftCorner(rank, rank).triangularView<Eigen::Upper>().solveInPlace(choice.weights);
  }
  return choice;
}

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
        points_(points),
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

  const ClusterTree tree;

 private:
  static constexpr Index leaf_points = 32;
  static constexpr double near_radii = 1.5;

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

  /// How the cluster's unknowns act on all others, and they on them.
  Eigen::MatrixXd dealings(const ClusterTree::Cluster& cluster, const Unknowns& own) const {
    const double radius = near_radii * cluster.radius;
    Unknowns near;
    bool any_far = false;
    for (Index j = 0; j < points_.size(); ++j) {
      if (j >= cluster.begin && j < cluster.end) continue;
      const bool far = matrix_.distance(tree.sorted[j], cluster.center) > radius;
      any_far = any_far || far;
      for (const Index unknown : {2 * tree.order[j], 2 * tree.order[j] + 1}) {
        if (!far && active_[unknown] != 0) near.push_back(unknown);
      }
    }
    const Eigen::MatrixXd far =
        any_far ? matrix_.far_field(own, cluster.center, radius) : Eigen::MatrixXd(0, own.size());
    Eigen::MatrixXd all(2 * Index(near.size()) + far.rows(), own.size());
    all << matrix_.block(near, own), matrix_.block(own, near).transpose(), far;
    return all;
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
  const Eigen::ArrayXcd& points_;
  double tolerance_;
  std::vector<char> active_;
  std::vector<Remains> remains_;
};

SkeletonSolver::SkeletonSolver(const BoundaryMatrix& matrix, const Eigen::ArrayXcd& points,
                               double tolerance) {
  Builder builder(matrix, points, tolerance);
  if (tolerance > std::numeric_limits<float>::epsilon() / 2) levels_ = Levels<float>();
  const auto build = [&]<typename Real>(Levels<Real>& levels) {
    levels.resize(builder.tree.levels.size() - 1);
    for (std::size_t level = levels.size(); level-- > 0;) {
      for (const Elimination<double>& step : builder.eliminate_level(level)) {
        if (step.redundant.empty()) continue;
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
  if (skeleton.empty()) return;
  const Picked<Real> kept(values, skeleton);
  const Picked<Real> rest(values, redundant);
  rest.vector().noalias() -= from_skeleton * kept.vector();
  kept.vector().noalias() -= interpolation * rest.vector();
  kept.put_back();
  rest.put_back();
}

void SkeletonSolver::solve(std::span<double> values) const {
  const auto sweep = [&](const auto& levels) {
    for (std::size_t level = levels.size(); level-- > 0;) {
      parallel_for(levels[level].size(), [&](std::size_t k) { levels[level][k].forward(values); });
    }
    for (const auto& level : levels) {
      parallel_for(level.size(), [&](std::size_t k) { level[k].backward(values); });
    }
  };
  std::visit(sweep, levels_);
}

}  // namespace mlarm
