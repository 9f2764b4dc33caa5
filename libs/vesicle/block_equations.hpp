#pragma once

// Internal: this header may change in any release.

#include "vesicle/block_iteration.hpp"
#include "vesicle/dense_solver.hpp"

namespace mlarm {

/// The linear equations of an `AngleBlock` on N points, and the two ways to solve them: by their
/// factors, or by an iteration with an approximate inverse.
///
/// They are given as 3N columns of 2N values: those of the pull s, those of the turning ω, and
/// those of a shear force. The bending adds `stiffness`·(−ω_αα) to that shear force.
class BlockEquations {
 public:
  /// Overwrites `columns`. Returns false if the equations cannot be factorised in this precision.
  template <typename Real>
  bool factor(Real* columns, Index points, double stiffness);

  /// The memory for the columns of equations that are to be iterated. Until the first `solve`, the
  /// caller must also set `inverse`.
  template <typename Real>
  Real* keep(Index points, double stiffness);

  /// Whether they are iterated. That ends if an iteration converges too slowly.
  bool is_iterated() const { return iterated_; }

  /// Replaces the right side by the values of s and then of ω. An iteration ends at `bound`; see
  /// `iterate_block`. It starts from the series `guess` unless that is empty, and leaves its
  /// solution there. Throws StepFailure if the equations are singular.
  void solve(std::span<double> values, double bound, std::span<Complex> guess);

  ApproximateInverse inverse;

 private:
  template <typename Real>
  void multiply(const std::vector<Real>& columns, std::span<const Complex> series,
                std::span<Complex> product) const;
  bool iterate(std::span<double> values, double bound, std::span<Complex> guess);

  bool iterated_ = false;
  double stiffness_ = 0;
  double left_share_ = 0;                                     ///< see `iterate_block`
  std::tuple<std::vector<float>, std::vector<double>> kept_;  ///< at least one is empty
  DenseSolver solver_;
};

}  // namespace mlarm
