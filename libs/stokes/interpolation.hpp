#pragma once

// Internal: this header may change in any release.

#include <vector>

#include "geometry/curve.hpp"
#include "support/random.hpp"

// The interpolative decomposition of a matrix, which expresses most of its columns by a few.

namespace mlarm {

/// Takes the rows of a tall matrix, and keeps fewer with nearly the same products of columns. Each
/// goes, with a random sign, into one row of each of a few groups (Martinsson and Tropp 2020).
class RowSketch {
 public:
  RowSketch(Index rows, Index columns);

  void add_transposed(const Eigen::MatrixXd& rows);

  /// Scaled so that a small remainder of a column is no smaller than in the tall matrix.
  Eigen::MatrixXd matrix() const { return (is_exact_ ? 1 : 2) * transposed_.transpose(); }

 private:
  static constexpr Index groups = 4;
  static Index enough_for(Index columns) { return groups * (columns * 5 / 16 + 8); }

  bool is_exact_;
  Eigen::MatrixXd transposed_;
  Index taken_ = 0;
  Random random_{1};
};

/// Positions among a matrix's columns, with columns(rest) ≈ columns(kept)·weights.
struct ColumnChoice {
  std::vector<Index> kept;
  std::vector<Index> rest;
  Eigen::MatrixXd weights;
};

/// No column of the rest errs by more than `tolerance`.
ColumnChoice choose_columns(Eigen::MatrixXd matrix, double tolerance);

}  // namespace mlarm
