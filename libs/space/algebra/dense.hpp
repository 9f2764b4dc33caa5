#pragma once

// Internal: this header may change in any release.

#include "space/algebra/multiply.hpp"

namespace mlarm::space {

/// A matrix, row by row, that is padded with zeros to whole tiles.
template <typename Real>
class Dense {
 public:
  static constexpr Index tile = 48;  ///< three vectors of AVX-512, as `multiply` takes them

  Dense() = default;
  Dense(Index rows, Index columns);

  Index rows() const { return rows_; }
  Index columns() const { return columns_; }
  Index stride() const { return stride_; }

  Real& operator()(Index row, Index column) { return values_[row * stride_ + column]; }
  const Real& operator()(Index row, Index column) const { return values_[row * stride_ + column]; }

  auto view() {
    using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    return Eigen::Map<Matrix, 0, Eigen::OuterStride<>>(values_.data(), rows_, columns_, stride_);
  }

 private:
  Index rows_ = 0;
  Index columns_ = 0;
  Index stride_ = 0;
  Buffer<Real> values_;
};

/// Subtracts a·b from the first rows of c, which is as wide as b.
template <typename Real>
void subtract_product(const Dense<Real>& a, const Dense<Real>& b, Dense<Real>& c);

/// The factors of a square matrix, by elimination in tiles. Pivots are chosen only within a tile,
/// so the leading squares of the matrix must be regular. That serves for a preconditioner, and lets
/// all the work be done by `multiply`, on any number of threads with the same result.
template <typename Real>
class TiledLu {
 public:
  explicit TiledLu(Dense<Real> matrix);

  Eigen::VectorXd solve(const Eigen::VectorXd& right_side) const;

 private:
  void eliminate(Index first, Index size);

  /// Below the diagonal L, and above it U, whose own diagonal is 1. The tiles on the diagonal hold
  /// the inverses of those of L.
  Dense<Real> factors_;
};

}  // namespace mlarm::space
