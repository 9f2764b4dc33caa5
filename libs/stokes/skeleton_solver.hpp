#pragma once

#include <span>
#include <variant>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

struct Disc {
  Complex center;
  double radius = 0;
};

/// The matrix of a boundary integral equation. Unknowns 2j and 2j + 1 are x and y at point j.
class BoundaryMatrix {
 public:
  using Unknowns = std::vector<Index>;

  virtual ~BoundaryMatrix() = default;

  virtual Eigen::MatrixXd block(const Unknowns& rows, const Unknowns& columns) const = 0;

  /// A matrix with a column for each of `inside`. Its rows span those of A(outside, inside) and of
  /// A(inside, outside)ᵀ, for all the unknowns outside this circle.
  virtual Eigen::MatrixXd far_field(const Unknowns& inside, Complex center,
                                    double radius) const = 0;

  /// In a periodic domain, that to the nearest image.
  virtual double distance(Complex a, Complex b) const { return magnitude(a - b); }
};

/// A direct solver by recursive skeletonisation (Martinsson and Rokhlin 2005; Ho and Greengard
/// 2012). In each cluster of points, a few unknowns, the skeleton, stand for all in its dealings
/// with the rest; the others are eliminated. For N points on obstacles that fill an area, set-up
/// takes N^1.5 and a solve N log N.
class SkeletonSolver {
 public:
  SkeletonSolver() = default;
  SkeletonSolver(const BoundaryMatrix& matrix, const Eigen::ArrayXcd& points, double tolerance);

  /// Replaces the right-hand side by the solution.
  void solve(std::span<double> values) const;

  /// For each cluster, whether a solve must visit it. If it is empty, all are visited.
  using Focus = std::vector<char>;

  /// The clusters near these discs, unless they are most of the work anyway.
  Focus focus_on(std::span<const Disc> discs) const;

  /// For a right-hand side that is the flow of sources within the discs of `focus`. A distant
  /// cluster feels such a flow through its skeleton alone, and so is passed over. Its part of the
  /// result is then a density on that skeleton, which within the discs acts like the true one.
  void solve(std::span<double> values, const Focus& focus) const;

  bool is_single() const { return levels_.index() == 1; }

  /// The multiply-adds of a solve.
  Index cost() const { return cost_; }

 private:
  template <typename Real>
  struct Elimination {
    using Matrix = Eigen::MatrixX<Real>;

    void forward(std::span<double> values) const;
    void backward(std::span<double> values) const;

    BoundaryMatrix::Unknowns skeleton;
    BoundaryMatrix::Unknowns redundant;
    Matrix interpolation;  ///< T: from afar, the redundant columns are the skeleton's · T
    Matrix inverse;        ///< of the redundant block
    Matrix to_skeleton;    ///< how the redundant unknowns act on the skeleton
    Matrix from_skeleton;  ///< and it on them, times `inverse`
  };

  template <typename Real>
  using Levels = std::vector<std::vector<Elimination<Real>>>;  ///< the root first

  class Builder;

  struct Cluster {
    Disc near;
    std::size_t parent;
    Index cost = 0;
  };

  std::vector<Cluster> clusters_;  ///< in the order of the levels

  /// A solve waits on memory, so a loose tolerance keeps the factors in single precision.
  std::variant<Levels<double>, Levels<float>> levels_;
  Index cost_ = 0;
};

}  // namespace mlarm
