#pragma once

#include <array>
#include <optional>

#include "stepping/stepper.hpp"
#include "stokes/coupling.hpp"
#include "support/scratch.hpp"

// All fixed-step schemes discretise a membrane by Galerkin's method on its Fourier series, with
// unaliased products. Kress's rule integrates its logarithmic kernel on itself. Near a curve,
// barycentric Cauchy integrals replace the plain sum, within 5 point spacings here and 2.5 in the
// midpoint scheme. Just outside the narrower zone, beside a sharp tip on 32 points, the plain sum
// errs by up to 0.2 % of the neighbour's flow.
//
// Without contrast, a vesicle's own equations are positive definite in Fourier space, and take a
// Cholesky factor. With contrast, or with τ below 1e-7, they take LU.

namespace mlarm {

struct ImplicitSettings {
  int order = 2;            ///< 1: semi-implicit Euler; 2: variable-step BDF2
  double tolerance = 1e-8;  ///< of GMRES, relative to the background flow
  /// A sum to `rough_sum_tolerance` that outlives the solver, or null. GMRES then iterates with it,
  /// and only the residuals take the full sum. That is faster, and meets the same tolerance.
  const InteractionSum* rough_sum = nullptr;
};

inline constexpr double rough_sum_tolerance = 1e-4;

/// The high-fidelity solver. Geometry is frozen at the extrapolated shapes; bending, tension and
/// all coupling between vesicles and with walls are implicit.
///
/// The unknown of GMRES is the background flow on each vesicle. Each vesicle's own block and the
/// walls' block are eliminated exactly, which is block-diagonal preconditioning.
class ImplicitSolver final : public Stepper {
 public:
  /// `suspension` and `sum` must outlive the solver.
  ImplicitSolver(const Suspension& suspension, const InteractionSum& sum, ImplicitSettings settings)
      : suspension_(suspension), sum_(sum), settings_(settings) {}

  State step(const State& state, double duration) const override;

  /// BDF2 starts with graded steps, since relaxation is stiff at first, and never more than
  /// doubles its step, since it is unstable beyond a ratio of 1 + √2.
  double longest_piece(const State& state, double duration) const override;

 private:
  const Suspension& suspension_;
  const InteractionSum& sum_;
  ImplicitSettings settings_;
  using Couplings = WorkspacePool<std::array<std::optional<Coupling>, 2>>;  ///< exact and rough
  std::shared_ptr<Couplings> couplings_ = std::make_shared<Couplings>();
};

}  // namespace mlarm
