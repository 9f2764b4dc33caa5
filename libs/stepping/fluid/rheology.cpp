#include "stepping/fluid/rheology.hpp"

#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"

namespace mlarm {
namespace {

/// σn ds at each point of a curve, given its derivative, with n pointing out of it: σn = −p n + μ(ω
/// t + 2i u_s).
VectorField surface_forces(const VectorField& slope, const VectorField& velocity,
                           const ScalarField& pressure, const ScalarField& vorticity,
                           double viscosity) {
  return (imaginary_unit * slope * pressure +
          viscosity * (slope * vorticity + 2.0 * imaginary_unit * derivative(velocity))) *
         (2 * pi / double(slope.size()));
}

}  // namespace

VectorField wall_stresses(const Suspension& suspension, const Fluid& fluid, double time) {
  constexpr double depth = 2e-3;  // in point spacings; twice that extrapolates to the wall
  const Domain& domain = suspension.domain();
  const VectorField velocity = suspension.driving_at(time).wall_velocity;
  std::vector<VectorField> slopes;
  std::vector<VectorField> steps;
  for (std::size_t k = 0; k < domain.curves().size(); ++k) {
    slopes.push_back(slope_of(domain.curves()[k], domain.advance(k)));
    const double into_fluid = domain.sides()[k] == Side::inside ? depth : -depth;
    steps.emplace_back(slopes[k] * Complex{0, into_fluid * 2 * pi / double(slopes[k].size())});
  }
  const FluidState near = fluid.at(joined(domain.curves()) + joined(steps));
  const FluidState far = fluid.at(joined(domain.curves()) + 2 * joined(steps));
  VectorField stresses(velocity.size());
  Index start = 0;
  for (std::size_t k = 0; k < slopes.size(); start += slopes[k++].size()) {
    const auto own = Eigen::seqN(start, slopes[k].size());
    const VectorField forces =
        surface_forces(slopes[k], velocity(own), 2 * near.pressure(own) - far.pressure(own),
                       2 * near.vorticity(own) - far.vorticity(own), suspension.viscosity);
    stresses(own) = forces / slopes[k] * (double(slopes[k].size()) / (2 * pi));
    if (domain.sides()[k] == Side::inside) stresses(own) = -stresses(own).conjugate();
  }
  return stresses;
}

double empty_dissipation(const Suspension& suspension) {
  return empty_dissipation_at(0, suspension);
}

double empty_dissipation_at(double time, const Suspension& suspension) {
  const Fluid empty(suspension, {}, time);
  const Domain& domain = suspension.domain();
  const auto [drop, flux] = empty.throughput();
  const Complex sides = domain.lattice().is_double() ? domain.lattice().cell() : Complex{1, 1};
  double power =
      drop.real() * flux.real() * sides.imag() + drop.imag() * flux.imag() * sides.real();
  const VectorField velocity = suspension.driving_at(time).wall_velocity;
  if (velocity.isZero(0)) return power;
  const VectorField stresses = wall_stresses(suspension, empty, time);
  Index start = 0;
  for (std::size_t k = 0; k < domain.curves().size(); start += domain.curves()[k++].size()) {
    const VectorField slope = slope_of(domain.curves()[k], domain.advance(k));
    const auto own = Eigen::seqN(start, slope.size());
    const VectorField local = domain.sides()[k] == Side::inside
                                  ? VectorField(stresses(own).conjugate())
                                  : VectorField(stresses(own));
    power -= 2 * pi * dot(velocity(own), local * slope).mean();
  }
  return power;
}

Dissipation vesicle_dissipation(const Suspension& suspension, const std::vector<Curve>& shapes,
                                Complex imposed_pressure_gradient) {
  return particle_dissipation_at(0, suspension, shapes, imposed_pressure_gradient);
}

Dissipation particle_dissipation_at(double time, const Suspension& suspension,
                                    const std::vector<Curve>& shapes,
                                    Complex imposed_pressure_gradient) {
  const Fluid fluid(suspension, shapes, time);
  const Fluid without(suspension, {}, time);
  const FluidState empty = without.at(joined(shapes));
  Dissipation power;
  Index start = 0;
  for (std::size_t i = 0; i < shapes.size(); start += shapes[i++].size()) {
    const Curve& shape = shapes[i];
    const VectorField slope = derivative(shape);
    const auto own = Eigen::seqN(start, shape.size());
    const Layer& layer = fluid.layers()[i];
    power.stresslet -= 8 * pi * pi * suspension.viscosity * (layer.density * slope).mean();
    const VectorField plain = empty.velocity(own);
    const ScalarField pressure =
        empty.pressure(own) + (shape * std::conj(imposed_pressure_gradient)).real();
    const VectorField forces = surface_forces(slope, plain, pressure - pressure.mean(),
                                              empty.vorticity(own), suspension.viscosity);
    const auto work_of = [&](const VectorField& u) { return dot(u - u.mean(), forces).sum(); };
    power.displaced += work_of(plain);
    power.added += 2 * pi * dot(fluid.resultants()[i], derivative(plain)).mean();
    if (layer.opposite.size() > 0) power.added -= work_of(layer.opposite / double_layer_factor);
  }
  const std::vector<NetForce> forces = fluid.point_forces();
  if (forces.empty()) return power;
  const VectorField places =
      VectorField::NullaryExpr(std::ssize(forces), [&](Index k) { return forces[k].place; });
  const VectorField pulls = VectorField::NullaryExpr(
      std::ssize(forces), [&](Index k) { return suspension.viscosity * forces[k].force; });
  power.added -= dot(pulls, without.at(places).velocity).sum();
  power.stresslet -= ((pulls * places).sum() + fluid.force_moment()) / 2.0;
  if (suspension.periodic_domain &&
      suspension.domain().curves().empty()) {  // rows of cells may slide
    const VectorField flow = suspension.imposed_flow(time, Eigen::Array2cd(imaginary_unit, 0));
    power.added = (flow[0] - flow[1]).real() * power.stresslet.imag();
  }
  return power;
}

}  // namespace mlarm
