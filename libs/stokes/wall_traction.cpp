#include "stokes/wall_traction.hpp"

#include "geometry/fourier.hpp"
#include "support/parallel.hpp"

namespace mlarm {

VectorField surface_forces(const VectorField& slope, const VectorField& velocity,
                           const ScalarField& pressure, const ScalarField& vorticity,
                           double viscosity) {
  return (imaginary_unit * slope * pressure +
          viscosity * (slope * vorticity + 2.0 * imaginary_unit * derivative(velocity))) *
         (2 * pi / double(slope.size()));
}

VectorField empty_wall_forces(const Domain& domain, const Domain::Solution& solution) {
  const std::vector<Wall> walls = domain.wall_list();
  std::vector<VectorField> changes;  // dρ, at each point
  for (const Layer& layer : solution.layers)
    changes.emplace_back(derivative(layer.density) * (2 * pi / double(layer.density.size())));
  std::vector<VectorField> forces;
  for (std::size_t k = 0; k < walls.size(); ++k) {
    // φ′ = C[g] with g = dρ/dy. On its own curve, g less its value at the target has no pole.
    const Curve& curve = walls[k].curve;
    const double step = 2 * pi / double(curve.size());
    const VectorField element = derivative(curve) * step;
    const VectorField g = changes[k] / element;
    VectorField slope = domain.completion_slope(solution, curve) - derivative(g) * step;
    if (domain.sides()[k] == Side::inside) slope -= Complex{0, 2 * pi} * g;
    parallel_for(curve.size(), [&](Index i) {
      for (Index j = 0; j < curve.size(); ++j) {
        if (j != i) slope[i] += (g[j] - g[i]) * element[j] / (curve[i] - curve[j]);
      }
      for (std::size_t other = 0; other < walls.size(); ++other) {
        if (other != k) slope[i] += (changes[other] / (curve[i] - walls[other].curve)).sum();
      }
    });
    forces.push_back(
        surface_forces(element / step, walls[k].velocity, -4 * slope.real(), 4 * slope.imag(), 1));
  }
  return joined(forces);
}

}  // namespace mlarm
