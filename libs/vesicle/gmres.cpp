#include "vesicle/gmres.hpp"

#include <Eigen/Jacobi>
#include <vector>

namespace mlarm {

GmresResult gmres(const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& apply,
                  const Eigen::VectorXd& b, double tolerance, int most_iterations) {
  std::vector<Eigen::VectorXd> basis{b.normalized()};
  std::vector<Eigen::JacobiRotation<double>> rotations;
  Eigen::MatrixXd hessenberg(most_iterations + 1, most_iterations);
  Eigen::VectorXd residual = b.norm() * Eigen::VectorXd::Unit(most_iterations + 1, 0);
  int k = 0;
  for (; k < most_iterations && std::abs(residual[k]) > tolerance; ++k) {
    Eigen::VectorXd next = apply(basis[k]);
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
  for (int j = k - 1; j >= 0; --j) {
    const double weight = residual[j] / hessenberg(j, j);
    residual.head(j) -= weight * hessenberg.col(j).head(j);
    result.solution += weight * basis[j];
  }
  return result;
}

FixedPoint solve_affine(const std::function<VectorField(const VectorField&)>& map,
                        const VectorField& guess, double tolerance, int most_iterations,
                        const std::function<double(const VectorField&)>& scale) {
  const VectorField from_guess = map(guess);
  const double size = scale ? scale(from_guess) : std::sqrt(from_guess.abs2().sum());
  // Differences give the map's linear part; a step of the field's own size keeps their rounding
  // small in any units.
  const auto apply = [&](const Eigen::VectorXd& direction) -> Eigen::VectorXd {
    return direction - stacked(map(guess + size * unstacked(direction)) - from_guess) / size;
  };
  const GmresResult result =
      gmres(apply, stacked(from_guess - guess), tolerance * size, most_iterations);
  return {guess + unstacked(result.solution), result.iterations, result.converged};
}

}  // namespace mlarm
