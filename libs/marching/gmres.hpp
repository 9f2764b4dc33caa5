#pragma once

#include <Eigen/Core>
#include <functional>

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

/// The least residual understates the slowest modes. Galerkin's solution, whose residual is normal
/// to all that A was applied to, errs less in those. It is taken unless its residual is more than
/// 5/3 of the least.
enum class GmresEnding { least_residual, galerkin };

GmresResult relaxed_gmres(
    const std::function<Eigen::VectorXd(const Eigen::VectorXd&, double residual)>& apply,
    const Eigen::VectorXd& b, double tolerance, int most_iterations, GmresEnding ending);

}  // namespace mlarm
