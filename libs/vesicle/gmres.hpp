#pragma once

#include <Eigen/Core>
#include <functional>

namespace mlarm {

struct GmresResult {
  Eigen::VectorXd solution;
  int iterations = 0;
  bool converged = false;
};

/// Solves A x = b from x = 0 without restarts, until |b − A x| ≤ `tolerance`. Unlike Eigen's
/// unsupported GMRES it takes an absolute tolerance, and stores only the vectors that it uses.
GmresResult gmres(const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& apply,
                  const Eigen::VectorXd& b, double tolerance, int most_iterations);

}  // namespace mlarm
