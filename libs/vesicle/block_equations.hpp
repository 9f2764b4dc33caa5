#pragma once

// Internal: this header may change in any release.

#include "vesicle/block_iteration.hpp"
#include "vesicle/dense_solver.hpp"
#include "vesicle/inner_pressure.hpp"

namespace mlarm {

/// The shear force at a point that the turning ω of all others causes within a step.
struct ImplicitShear {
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
  /// `iterate_block`. It starts from the series `guess` unless that is empty, and improves that
  /// for the next call, until which it must stay as it is. Throws StepFailure if the equations are
  /// singular.
  void solve(std::span<double> values, double bound, std::span<Complex> guess);

  /// The `ImplicitShear` of these values of ω.
  void find_shear(const double* turning, double* shear) const;

  ApproximateInverse inverse;

 private:
  template <typename Real>
  void set_shear(Index points, const ImplicitShear& implicit);
  void multiply(std::span<const Complex> series, std::span<Complex> product) const;
  bool iterate(std::span<double> values, double bound, std::span<Complex> guess);

  bool iterated_ = false;
  Index points_ = 0;
  ImplicitShear implicit_;
  Eigen::MatrixXf shear_;  ///< its matrix, in single precision. Otherwise transforms apply it
  VectorField product_of_guess_;                              ///< or empty
  double left_share_ = 0;                                     ///< see `iterate_block`
  std::tuple<std::vector<float>, std::vector<double>> kept_;  ///< at least one is empty
  DenseSolver solver_;
};

}  // namespace mlarm
