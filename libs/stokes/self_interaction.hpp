#pragma once

#include "geometry/curve.hpp"

namespace mlarm {

/// The single layer of a curve on itself, as a symmetric matrix on `stacked` fields:
///
///     u(x) = (1/4πμ) ∮ (−ln|r| I + r ⊗ r/|r|²) φ dα,   r = x − y(α),
///
/// where φ = f·|y_α| is the force per unit α. The logarithm is integrated by Kress's product rule.
Eigen::MatrixXd single_layer_matrix(const Curve& curve, double viscosity);

/// The limit of a curve's double layer on itself from outside, as a matrix on `stacked` fields:
///
///     K u(x) = (1/π) ∮ (r·n) (r·(u(y) − u(x))) r/|r|⁴ ds.
///
/// In this form the trapezoidal rule gives exactly zero for a rigid motion.
Eigen::MatrixXd double_layer_matrix(const Curve& curve);

}  // namespace mlarm
