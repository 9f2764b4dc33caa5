#pragma once

#include "stokes/interaction_sum.hpp"

namespace mlarm {

/// A Cholesky factor for many solves. A crowd's factors do not fit in the cache, so a solve costs
/// what it reads: the triangle is packed, and kept in single precision too.
class PackedCholesky {
 public:
  /// Overwrites the lower triangle of `matrix`, and reads no more. Returns false if the matrix is
  /// not positive definite.
  bool factor(Eigen::MatrixXd& matrix);

  Eigen::VectorXd solve(const Eigen::VectorXd& right_side, Precision precision) const;

 private:
  Eigen::VectorXd columns_;
  Eigen::VectorXf single_columns_;
};

}  // namespace mlarm
