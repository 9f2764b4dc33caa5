#include "analysis/driving_power.hpp"

#include "geometry/measures.hpp"
#include "problem/channel.hpp"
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
  if (run.flow_type == "channel") {
    const Curve fine =
        resample(walls[0], 4 * most_wall_points);  // the ends begin between two points
    area_ -= end_strips(fine, 2 * run.half_length()).sum();
    end_resistance_ = end_resistance(fine, 2 * run.half_length(), run.flow.number("width"));
  }
  if (suspension_.drives.empty()) steady_power_ = empty_power(0);
}

double DrivingPower::flow_rate(double time) const {
  const Curve& wall = suspension_.walls.curves()[0];
  const ScalarField inflow =
      cross(derivative(wall), suspension_.driving_at(time).wall_velocity.head(wall.size()));
  if (run_.flow_type != "channel") {
    const ScalarField usual =
        cross(derivative(wall), suspension_.walls.velocity().head(wall.size()));
    return 2 * pi * (usual > 0).select(inflow, 0).mean();
  }
  if (suspension_.drives.empty()) return run_.flow.number("flow_rate");
  return 2 * pi * (wall.real() < 0).select(inflow, 0).mean();
}

double DrivingPower::pressure_drop(std::size_t frame) {
  // It is the power over the flow rate. Where the flow stands still, a trickle shows the limit.
  constexpr double trickle = 1e-7;
  const double time = run_.times()[frame];
  const VectorField usual = suspension_.walls.velocity();
  const bool stands = suspension_.driving_at(time).wall_velocity.matrix().norm() <
                      0.1 * trickle * usual.matrix().norm();
  if (stands) suspension_.drives.push_back({{.mean = trickle}, {}, usual});
  const auto [empty, vesicles] = at(frame);
  const double drop = (empty + vesicles.added) / flow_rate(time);
  if (stands) suspension_.drives.pop_back();
  return drop;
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
  return power - run_.viscosity * end_resistance_ * std::pow(flow_rate(time), 2);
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
