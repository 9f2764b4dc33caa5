#pragma once

#include <functional>

#include "geometry/curve.hpp"

namespace mlarm {

struct GmresResult {
  Eigen::VectorXd solution;
  int iterations = 0;
  bool converged = false;
  Eigen::VectorXd weights = {};   ///< in the solution, of each vector that A was applied to
  Eigen::VectorXd residual = {};  ///< b − A x
};

/// Solves A x = b from x = 0 without restarts, until |b − A x| ≤ `tolerance`. Unlike Eigen's
/// unsupported GMRES it takes an absolute tolerance, and stores only the vectors that it uses.
GmresResult gmres(const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& apply,
                  const Eigen::VectorXd& b, double tolerance, int most_iterations);

/// The same for an `apply` that is also told the norm of the residual so far. The error of its
/// product enters the solution with about that weight, so it may be less exact as that norm falls.
GmresResult relaxed_gmres(
    const std::function<Eigen::VectorXd(const Eigen::VectorXd&, double residual)>& apply,
    const Eigen::VectorXd& b, double tolerance, int most_iterations);

struct FixedPoint {
  VectorField solution;
  int iterations = 0;
  bool converged = false;
};

/// Solves w = map(w) for an affine map by GMRES, from `guess`. The tolerance is relative to
/// `scale`, which is by default the size of map(guess).
FixedPoint solve_affine(const std::function<VectorField(const VectorField&)>& map,
                        const VectorField& guess, double tolerance, int most_iterations,
                        const std::function<double(const VectorField&)>& scale = {});

/// Like `solve_affine`, but GMRES works with `rough`, a cheaper map within `roughness` of `map`.
/// `map` alone measures the residual, between rounds of GMRES. Its last call is at the solution.
FixedPoint refine_affine(const std::function<VectorField(const VectorField&)>& map,
                         const std::function<VectorField(const VectorField&)>& rough,
                         double roughness, const VectorField& guess, double tolerance,
                         int most_iterations,
                         const std::function<double(const VectorField&)>& scale);

}  // namespace mlarm
