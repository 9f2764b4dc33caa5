#pragma once

// Internal: this header may change in any release.

#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// Solves many systems with one square matrix.
class DenseSolver {
 public:
  /// `columns` holds the matrix column by column. The factors reuse the memory of earlier ones.
  /// Returns false if the matrix is singular.
  bool factor(const double* columns, Index size);

  /// For a small matrix in single precision, whose size is a multiple of 4. It is inverted, since a
  /// product with the inverse is several times as fast as two triangular solves. Returns false
  /// unless it is close enough to positive definite to need no pivoting.
  bool factor(const float* columns, Index size);

  /// Replaces the right side by the solution.
  void solve(double* values) const;

 private:
  int size_ = 0;
  std::vector<int> pivots_;
  std::vector<double> factors_;
  std::vector<float> inverse_;  ///< one of the two is empty
};

}  // namespace mlarm
