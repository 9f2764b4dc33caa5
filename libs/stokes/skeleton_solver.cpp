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
class Picked {
 public:
  Picked(std::span<double> all, const Unknowns& which)
      : all_(all), which_(which), memory_(which.size()) {
    for (std::size_t j = 0; j < which.size(); ++j) memory_[j] = all[which[j]];
  }

  auto vector() const { return Eigen::VectorXd::Map(memory_.data(), Index(memory_.size())); }

  void put_back() const {
    for (std::size_t j = 0; j < which_.size(); ++j) all_[which_[j]] = memory_[j];
  }

 private:
  std::span<double> all_;
  const Unknowns& which_;
  Scratch<double> memory_;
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

  std::vector<Elimination> eliminate_level(std::size_t level) {
    const std::size_t first = tree.levels[level];
    std::vector<Elimination> steps = parallel_map(
        tree.levels[level + 1] - first, [&](std::size_t k) { return eliminate(first + k); });
    for (const Elimination& step : steps) {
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
      const bool far = magnitude(tree.sorted[j] - cluster.center) > radius;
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

  Elimination eliminate(std::size_t k) {
    const Remains own = assemble(tree.clusters[k]);
    ColumnChoice choice = choose_columns(dealings(tree.clusters[k], own.unknowns), tolerance_);
    Elimination step;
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
  levels_.resize(builder.tree.levels.size() - 1);
  for (std::size_t level = levels_.size(); level-- > 0;) {
    levels_[level] = builder.eliminate_level(level);
  }
}

void SkeletonSolver::solve(std::span<double> values) const {
  const auto each = [](const std::vector<Elimination>& level, const auto& apply) {
    parallel_for(level.size(), [&](std::size_t k) {
      if (!level[k].redundant.empty()) apply(level[k]);
    });
  };
  for (std::size_t level = levels_.size(); level-- > 0;) {
    each(levels_[level], [&](const Elimination& step) {
      const Picked skeleton(values, step.skeleton);
      const Picked right_side(values, step.redundant);
      const Picked solution(values, step.redundant);
      const bool is_root = step.skeleton.empty();  // BLAS takes no empty matrix
      if (!is_root)
        right_side.vector().noalias() -= step.interpolation.transpose() * skeleton.vector();
      solution.vector().noalias() = step.inverse * right_side.vector();
      if (!is_root) skeleton.vector().noalias() -= step.to_skeleton * solution.vector();
      skeleton.put_back();
      solution.put_back();
    });
  }
  for (const std::vector<Elimination>& level : levels_) {
    each(level, [&](const Elimination& step) {
      if (step.skeleton.empty()) return;
      const Picked skeleton(values, step.skeleton);
      const Picked redundant(values, step.redundant);
      redundant.vector().noalias() -= step.from_skeleton * skeleton.vector();
      skeleton.vector().noalias() -= step.interpolation * redundant.vector();
      skeleton.put_back();
      redundant.put_back();
    });
  }
}

Index SkeletonSolver::cost() const {
  Index total = 0;
  for (const std::vector<Elimination>& level : levels_) {
    for (const Elimination& step : level)
      total += step.inverse.size() + 4 * step.interpolation.size();
  }
  return total;
}

}  // namespace mlarm
