#pragma once

// Internal: this header may change in any release.

#include "vesicle/block_iteration.hpp"
#include "vesicle/dense_solver.hpp"
#include "vesicle/inner_pressure.hpp"

namespace mlarm {

/// The shear force at a point that the turning ω of all others causes within a step.
struct ImplicitShear {
  /// Adds the pressure's part.
  template <typename Real>
  void add_sliding(const Real* turning, Real* shear) const {
    using Values = Eigen::ArrayX<Real>;
    if (pressure == 0) return;
    const ScalarField turn = Values::Map(turning, tangent->size()).template cast<double>();
    Values::Map(shear, turn.size()) -= (pressure * sliding_of(*tangent, turn)).cast<Real>();
  }

  double stiffness = 0;                  ///< from −ω_αα
  double pressure = 0;                   ///< from the negative of `sliding_of` ω
  const VectorField* tangent = nullptr;  ///< for that
};

/// The linear equations of an `AngleBlock` on N points, and the two ways to solve them: by their
/// factors, or by an iteration with an approximate inverse.
///
/// They are given as 3N columns of 2N values: those of the axial force s, those of the turning ω,
/// and those of a shear force. The `ImplicitShear` is added to that.
class BlockEquations {
 public:
  /// Overwrites `columns`. Returns false if the equations cannot be factorised in this precision.
  template <typename Real>
  bool factor(Real* columns, Index points, const ImplicitShear& implicit);

  /// The memory for the columns of equations that are to be iterated. Until the first `solve`, the
  /// caller must also set `inverse`.
  template <typename Real>
  Real* keep(Index points, const ImplicitShear& implicit);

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
  ImplicitShear implicit_;
  double left_share_ = 0;                                     ///< see `iterate_block`
  std::tuple<std::vector<float>, std::vector<double>> kept_;  ///< at least one is empty
  DenseSolver solver_;
};

}  // namespace mlarm
