#pragma once

#include <array>
#include <memory>

#include "stokes/interaction_sum.hpp"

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
  CloseEvaluation(const Curve& curve, Side side, Index refinement) {
    assign(curve, side, refinement);
  }

  /// Starts again with another curve, in the memory that it has.
  void assign(const Curve& curve, Side side, Index refinement);

  /// For a curve that stays in place and serves many layers: looks for a coarser grid that gives
  /// the limits on the curve as well. A circle's limits are a plain Fourier filter, and those of a
  /// smooth wall differ from that in the low harmonics only.
  void find_coarse_grid();

  VectorField velocity(const Layer& layer, const Eigen::ArrayXcd& targets) const;

  /// φ′, which is −p/4μ + iω/4 for the pressure p and the vorticity ω.
  VectorField potential_slope(const Layer& layer, const Eigen::ArrayXcd& targets) const;

  /// The velocity into `result`. Single precision gives about five digits on a short curve.
  void velocity_into(const Layer& layer, std::span<const Complex> targets, Precision precision,
                     Complex* result) const;

 private:
  template <typename Real, bool Slope = false>
  void evaluate(const Layer& layer, std::span<const Complex> targets, Complex* result) const;
  /// The limits of C[ρ] and C[τ] at the nodes.
  using Pair = std::array<std::span<Complex>, 2>;
  template <typename Real>
  void find_limits(const Pair& densities, const Pair& slopes, const Pair& limits) const;
  void find_limits_by_coarse_grid(const Pair& densities, const Pair& limits) const;

  std::shared_ptr<const CloseEvaluation> coarse_;
  Side side_ = Side::outside;
  Complex center_;
  Curve nodes_;            ///< y − center
  VectorField element_;    ///< dy
  VectorField per_speed_;  ///< 1/y_α
};

}  // namespace mlarm
