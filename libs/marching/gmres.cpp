#include "marching/gmres.hpp"

#include <Eigen/Jacobi>
#include <vector>

namespace mlarm {

GmresResult gmres(const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& apply,
                  const Eigen::VectorXd& b, double tolerance, int most_iterations) {
  return relaxed_gmres([&](const Eigen::VectorXd& x, double /*residual*/) { return apply(x); }, b,
                       tolerance, most_iterations);
}

GmresResult relaxed_gmres(
    const std::function<Eigen::VectorXd(const Eigen::VectorXd&, double residual)>& apply,
    const Eigen::VectorXd& b, double tolerance, int most_iterations) {
  return relaxed_gmres(apply, b, tolerance, most_iterations, GmresEnding::least_residual);
}

GmresResult relaxed_gmres(
    const std::function<Eigen::VectorXd(const Eigen::VectorXd&, double residual)>& apply,
    const Eigen::VectorXd& b, double tolerance, int most_iterations, GmresEnding ending) {
  std::vector<Eigen::VectorXd> basis{b.normalized()};
  std::vector<Eigen::JacobiRotation<double>> rotations;
  Eigen::MatrixXd hessenberg(most_iterations + 1, most_iterations);
  Eigen::VectorXd residual = b.norm() * Eigen::VectorXd::Unit(most_iterations + 1, 0);
  int k = 0;
  for (; k < most_iterations && std::abs(residual[k]) > tolerance; ++k) {
    Eigen::VectorXd next = apply(basis[k], std::abs(residual[k]));
    auto column = hessenberg.col(k);
    for (int j = 0; j <= k; ++j) {
      column[j] = basis[j].dot(next);
      next -= column[j] * basis[j];
    }
    column[k + 1] = next.norm();
    basis.push_back(next.normalized());
    for (int j = 0; j < k; ++j) column.applyOnTheLeft(j, j + 1, rotations[j].adjoint());
    rotations.emplace_back().makeGivens(column[k], column[k + 1]);
    column.applyOnTheLeft(k, k + 1, rotations[k].adjoint());
    residual.applyOnTheLeft(k, k + 1, rotations[k].adjoint());
  }
  GmresResult result{Eigen::VectorXd::Zero(b.size()), k, std::abs(residual[k]) <= tolerance};
  result.weights.resize(k);
  Eigen::VectorXd left = residual[k] * Eigen::VectorXd::Unit(k + 1, k);
  constexpr double least_cosine = 0.6;  // the residual grows by its inverse
  if (ending == GmresEnding::galerkin && k > 0 && std::abs(rotations.back().c()) > least_cosine) {
    left[k - 1] = -residual[k] * rotations.back().s() / rotations.back().c();
    residual[k - 1] -= left[k - 1];
  }
  for (int j = k - 1; j >= 0; --j) {
    left.applyOnTheLeft(j, j + 1, rotations[j]);
    const double weight = result.weights[j] = residual[j] / hessenberg(j, j);
    residual.head(j) -= weight * hessenberg.col(j).head(j);
    result.solution += weight * basis[j];
  }
  result.residual = left[0] * basis[0];
  for (int j = 1; j <= k; ++j) result.residual += left[j] * basis[j];
  return result;
}

}  // namespace mlarm
