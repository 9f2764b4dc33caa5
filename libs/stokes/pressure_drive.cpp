#include "stokes/pressure_drive.hpp"

#include "geometry/fourier.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// The change from one point of a curve to the next.
VectorField differential(const VectorField& values) {
  return derivative(values) * (2 * pi / double(values.size()));
}

/// A solution's φ′ on wall `k`, from the side of the fluid. It is C[g], with g = dρ/dy. On its own
/// curve, g less its value at the target has no pole.
VectorField slope_on_wall(const Domain& domain, const Domain::Solution& solution, std::size_t k) {
  const std::vector<Curve>& curves = domain.curves();
  const Curve& curve = curves[k];
  const VectorField element = differential(curve);
  const VectorField g = differential(solution.layers[k].density) / element;
  VectorField slope = domain.completion_slope(solution, curve) - differential(g);
  if (domain.sides()[k] == Side::inside) slope -= Complex{0, 2 * pi} * g;
  for (std::size_t other = 0; other < curves.size(); ++other) {
    const VectorField change = differential(solution.layers[other].density);
    parallel_for(curve.size(), [&](Index i) {
      for (Index j = 0; j < change.size(); ++j) {
        if (other == k && j == i) continue;
        slope[i] += (other == k ? change[j] - g[i] * element[j] : change[j]) /
                    (curve[i] - curves[other][j]);
      }
    });
  }
  return slope;
}

}  // namespace

PressureDrive::PressureDrive(const Domain& domain, const Domain::Solution& empty, double its_unit,
                             double spare_resistance)
    : unit(its_unit) {
  std::vector<VectorField> forces;
  for (const Curve& curve : domain.curves()) {
    const Complex factor{0, forces.empty() ? -4 * unit : 4 * unit};
    forces.emplace_back(factor * slope_on_wall(domain, empty, forces.size()) * differential(curve));
  }
  empty_forces_ = joined(forces);
  const Curve& wall = domain.curves()[0];
  const VectorField velocity = unit * domain.velocity().head(wall.size());
  resistance_ =
      dot(forces[0] + Complex{0, 2} * differential(velocity), velocity).sum() - spare_resistance;
  const double negligible = 1e-10 * magnitude(velocity).maxCoeff();
  std::vector<Index> moving;
  for (Index j = 0; j < wall.size(); ++j) {
    if (magnitude(velocity[j]) > negligible) moving.push_back(j);
  }
  ends_ = wall(moving);
  end_weights_ = (Complex{0, -4} * differential(wall) * velocity.conjugate()).eval()(moving);
}

double PressureDrive::flow_rate(std::span<const Complex> incident, const Dipoles& particles,
                                const Driving& driving) const {
  const std::vector<double> parts = parallel_map(ends_.size(), [&](Index j) {
    Complex slope = -(particles.a / (ends_[j] - particles.position).square()).sum();
    for (const NetForce& each : driving.forces)
      slope -= each.force / (8 * pi * (ends_[j] - each.place));
    return (slope * end_weights_[j]).real();
  });
  const double added =
      ScalarField::Map(parts.data(), ends_.size()).sum() -
      dot(empty_forces_, VectorField::Map(incident.data(), empty_forces_.size())).sum();
  return (driving.forcing.real() - added) / resistance_;
}

}  // namespace mlarm
