#pragma once

#include "stokes/layer.hpp"

namespace mlarm {

/// A layer potential at any distance from its curve, on one side, with spectral accuracy.
///
/// The functions φ, φ′ and ψ of `Layer` are holomorphic off the curve. Their limits on it come
/// from the trapezoidal rule with the singularity subtracted, and their values near it from the
/// barycentric Cauchy formula, whose quadrature errors cancel between numerator and denominator
/// (Helsing and Ojala 2008; Barnett, Wu and Veerapaneni 2015).
class CloseEvaluation {
 public:
  CloseEvaluation() = default;

  /// The work is done on `refinement` times the curve's points.
  CloseEvaluation(const Curve& curve, Side side, Index refinement);

  VectorField velocity(const Layer& layer, const Eigen::ArrayXcd& targets) const;

 private:
  Side side_ = Side::outside;
  Complex center_;
  Curve nodes_;            ///< y − center
  VectorField element_;    ///< dy
  VectorField per_speed_;  ///< 1/y_α
};

}  // namespace mlarm
