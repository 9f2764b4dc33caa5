#include "stepping/gmres.hpp"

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

namespace {

using AffineMap = std::function<VectorField(const VectorField&)>;

/// Improves `point`, whose `image` is known, until GMRES puts the residual at `residual`.
void improve(const AffineMap& map, const VectorField& image, double size, double residual,
             int most_iterations, FixedPoint& point) {
  // Differences give the map's linear part; a step of the field's own size keeps their rounding
  // small in any units.
  const auto apply = [&](const Eigen::VectorXd& direction) -> Eigen::VectorXd {
    return direction - stacked(map(point.solution + size * unstacked(direction)) - image) / size;
  };
  const GmresResult result =
      gmres(apply, stacked(image - point.solution), residual, most_iterations);
  point.solution += unstacked(result.solution);
  point.iterations += result.iterations;
  point.converged = result.converged;
}

}  // namespace

FixedPoint solve_affine(const AffineMap& map, const VectorField& guess, double tolerance,
                        int most_iterations,
                        const std::function<double(const VectorField&)>& scale) {
  const VectorField image = map(guess);
  const double size = scale ? scale(image) : image.matrix().norm();
  FixedPoint point{guess};
  improve(map, image, size, tolerance * size, most_iterations, point);
  return point;
}

FixedPoint refine_affine(const AffineMap& map, const AffineMap& rough, double roughness,
                         const VectorField& guess, double tolerance, int most_iterations,
                         const std::function<double(const VectorField&)>& scale) {
  constexpr double margin = 0.9;  // for what `rough` gets wrong
  VectorField image = map(guess);
  const double size = scale(image);
  const double wanted = tolerance * size;
  FixedPoint point{guess};
  for (double before = std::numeric_limits<double>::infinity();;) {
    const double residual = (image - point.solution).matrix().norm();
    if (residual <= wanted) return {point.solution, point.iterations, true};
    // If a round gains little, `rough` is too rough here, or rounding hides the residual.
    const bool stalled = !(residual < 0.1 * before);
    improve(stalled ? map : rough, image, size,
            stalled ? wanted : std::max(margin * wanted, roughness * residual), most_iterations,
            point);
    image = map(point.solution);
    if (stalled) return point;
    before = residual;
  }
}

}  // namespace mlarm
