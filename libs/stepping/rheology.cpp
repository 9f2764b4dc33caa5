#include "stepping/rheology.hpp"

#include "geometry/measures.hpp"

namespace mlarm {
namespace {

/// σn ds at each point of a curve, with n pointing out of it: σn = −p n + μ(ω t + 2i u_s).
VectorField surface_forces(const Curve& curve, const VectorField& velocity,
                           const ScalarField& pressure, const ScalarField& vorticity,
                           double viscosity) {
  const VectorField slope = derivative(curve);
  return (imaginary_unit * slope * pressure +
          viscosity * (slope * vorticity + 2.0 * imaginary_unit * derivative(velocity))) *
         (2 * pi / double(curve.size()));
}

}  // namespace

double empty_dissipation(const Suspension& suspension) {
  constexpr double depth = 2e-3;  // in point spacings; twice that extrapolates to the wall
  const Fluid empty(suspension, {});
  const Walls& walls = suspension.walls;
  std::vector<VectorField> steps;
  for (const Curve& wall : walls.curves()) {
    const double into_fluid = steps.empty() ? depth : -depth;
    steps.emplace_back(derivative(wall) * Complex{0, into_fluid * 2 * pi / double(wall.size())});
  }
  const FluidState near = empty.at(walls.points() + joined(steps));
  const FluidState far = empty.at(walls.points() + 2 * joined(steps));
  double power = 0;
  Index start = 0;
  for (const Curve& wall : walls.curves()) {
    const auto own = Eigen::seqN(start, wall.size());
    const VectorField velocity = walls.velocity()(own);
    const VectorField forces =
        surface_forces(wall, velocity, 2 * near.pressure(own) - far.pressure(own),
                       2 * near.vorticity(own) - far.vorticity(own), suspension.viscosity);
    power += (start == 0 ? 1 : -1) * dot(velocity, forces).sum();
    start += wall.size();
  }
  return power;
}

Dissipation vesicle_dissipation(const Suspension& suspension, const std::vector<Curve>& shapes,
                                Complex imposed_pressure_gradient) {
  const Fluid fluid(suspension, shapes);
  const FluidState empty = Fluid(suspension, {}).at(joined(shapes));
  Dissipation power;
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Curve& shape = shapes[i];
    const auto own = Eigen::seqN(Index(i) * shape.size(), shape.size());
    const VectorField plain = empty.velocity(own);
    const ScalarField pressure =
        empty.pressure(own) + (shape * std::conj(imposed_pressure_gradient)).real();
    const VectorField forces = surface_forces(shape, plain, pressure - pressure.mean(),
                                              empty.vorticity(own), suspension.viscosity);
    const auto work_of = [&](const VectorField& u) { return dot(u - u.mean(), forces).sum(); };
    power.displaced += work_of(plain);
    power.added +=
        2 * pi * dot(fluid.resultants()[i], derivative(plain)).mean() +
        (suspension.materials[i].viscosity_contrast - 1) * work_of(fluid.membrane_velocities()[i]);
  }
  return power;
}

}  // namespace mlarm
