#include "stepping/fixed_step/fixed_point.hpp"

#include "marching/gmres.hpp"

namespace mlarm {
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
