#include "analysis/driving_power.hpp"

#include "geometry/measures.hpp"
#include "problem/periodic.hpp"

namespace mlarm {

DrivingPower::DrivingPower(const SavedRun& run) : run_(run), suspension_(run.suspension()) {
  if (suspension_.periodic_domain) {
    area_ = fluid_area(suspension_.domain().wall_list(), suspension_.periodicity.lattice);
    suspension_.periodicity.gives_flux = true;
    for (Drive& drive : suspension_.drives) drive.forcing = 0;
    return;
  }
  const std::vector<Curve>& walls = suspension_.walls.curves();
  if (walls.empty()) return;
  for (const Curve& wall : walls) area_ += (&wall == walls.data() ? 1 : -1) * mlarm::area(wall);
  const Curve& wall = walls[0];
  const ScalarField beyond =
      wall.real() - wall.real().max(-run.half_length()).min(run.half_length());
  strips_ = beyond * derivative(wall).imag() * (2 * pi / double(wall.size()));
  area_ -= strips_.sum();
  if (suspension_.drives.empty()) steady_power_ = empty_power(0);
}

double DrivingPower::flow_rate(double time) const {
  const Curve& wall = suspension_.walls.curves()[0];
  const ScalarField inflow =
      cross(derivative(wall), suspension_.driving_at(time).wall_velocity.head(wall.size()));
  if (run_.flow_type != "channel") return 2 * pi * inflow.max(0).mean();
  if (suspension_.drives.empty()) return run_.flow.number("flow_rate");
  return 2 * pi * (wall.real() < 0).select(inflow, 0).mean();
}

double DrivingPower::empty_power(double time) const {
  if (area_ == 0) return 0;
  if (suspension_.domain().curves().empty()) {
    const Complex change =
        suspension_.imposed_flow(time, VectorField::Constant(1, imaginary_unit))[0];
    return run_.viscosity * std::norm(change) * area_;
  }
  const double power = empty_dissipation_at(time, suspension_);
  if (run_.flow_type != "channel") return power;
  // The ends hold Poiseuille's flow.
  const ScalarField shear_rate = suspension_.walls.curves()[0].imag() *
                                 (12 * flow_rate(time) / std::pow(run_.flow.number("width"), 3));
  return power - run_.viscosity * (shear_rate.square() * strips_).sum();
}

DrivingPower::Reading DrivingPower::at(std::size_t frame) {
  const double time = run_.times()[frame];
  if (suspension_.periodic_domain) suspension_.periodicity.forcing = run_.throughput(frame).flux;
  Reading reading{steady_power_ ? *steady_power_ : empty_power(time), {}};
  if (!suspension_.materials.empty())
    reading.vesicles = particle_dissipation_at(time, suspension_, run_.own_shapes(frame),
                                               run_.pressure_gradient_at(time));
  return reading;
}

}  // namespace mlarm
