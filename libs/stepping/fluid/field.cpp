#include "stepping/fluid/field.hpp"

#include <map>

#include "geometry/measures.hpp"
#include "particle/mechanics.hpp"
#include "problem/tracers.hpp"
#include "stepping/fluid/domain_field.hpp"
#include "stepping/fluid/plain_field.hpp"

namespace mlarm {
namespace {

ScalarField imposed_vorticity(const Suspension& suspension, double time,
                              const Eigen::ArrayXcd& points, double step) {
  const auto change = [&](Complex offset) -> VectorField {
    return suspension.imposed_flow(time, points + offset) -
           suspension.imposed_flow(time, points - offset);
  };
  return (change(step).imag() - change({0, step}).real()) / (2 * step);
}

std::shared_ptr<const SolvedField> solve_field(const Suspension& suspension,
                                               const std::vector<Curve>& shapes, double time) {
  if (PlainField::serves(suspension, shapes))
    return std::make_shared<const PlainField>(suspension, shapes, time);
  return std::make_shared<const DomainField>(suspension, shapes, time);
}

}  // namespace

Fluid::Fluid(const Suspension& suspension, std::vector<Curve> shapes)
    : Fluid(suspension, std::move(shapes), 0) {}

Fluid::Fluid(const Suspension& suspension, std::vector<Curve> shapes, double time)
    : suspension_(suspension),
      time_(time),
      shapes_(std::move(shapes)),
      solved_(solve_field(suspension, shapes_, time)) {}

const std::vector<VectorField>& Fluid::resultants() const { return solved_->resultants; }

const std::vector<VectorField>& Fluid::membrane_velocities() const { return solved_->velocities; }

const std::vector<Layer>& Fluid::layers() const { return solved_->layers; }

Throughput Fluid::throughput() const { return solved_->throughput; }

std::vector<NetForce> Fluid::point_forces() const { return solved_->forces; }

Complex Fluid::force_moment() const { return solved_->force_moment; }

FluidState Fluid::at(const Eigen::ArrayXcd& points) const {
  const double length = suspension_.finest_spacing(1);
  // The sums cannot take a point that is exactly a node of a curve, as one of a grid may be.
  Eigen::ArrayXcd nudged = points + std::polar(1e-10 * length, 1.0);
  const Lattice lattice = suspension_.lattice_at(time_);
  for (const NetForce& each : point_forces()) {  // nor can its flow be taken out again right at one
    for (Complex& z : nudged) {
      if (magnitude(lattice.wrapped(z - each.place)) < 1e-6 * length) z += 2e-6 * length;
    }
  }
  const InducedField field = solved_->at(points, nudged);
  FluidState state{
      suspension_.imposed_flow(time_, points) + field.velocity,
      -4 * suspension_.viscosity * field.slope.real(),
      imposed_vorticity(suspension_, time_, points, 1e-5 * length) + 4 * field.slope.imag()};
  if (suspension_.has_contrast() || !suspension_.forces.empty()) look_inside(nudged, state);
  return state;
}

void Fluid::look_inside(const Eigen::ArrayXcd& points, FluidState& state) const {
  const Lattice lattice = suspension_.lattice_at(time_);
  const std::vector<std::int64_t> hosts = hosts_of(lattice, shapes_, points);
  Eigen::ArrayXcd originals = points;
  for (Index j = 0; j < points.size(); ++j) {
    if (hosts[j] >= 0) originals[j] -= lattice.cell_of(points[j] - shapes_[hosts[j]].mean());
  }
  const VectorField sliding = lattice.empty()
                                  ? VectorField::Zero(points.size())
                                  : VectorField(suspension_.imposed_flow(time_, points) -
                                                suspension_.imposed_flow(time_, originals));
  constexpr double thin = 0.1;  // the least contrast of a vesicle
  std::map<std::size_t, std::vector<Index>> in_bubbles;
  for (Index j = 0; j < points.size(); ++j) {
    if (hosts[j] < 0) continue;
    const auto i = std::size_t(hosts[j]);
    const Material& material = suspension_.materials[i];
    if (material.viscosity_contrast < thin) in_bubbles[i].push_back(j);
    if (material.viscosity_contrast == 0) continue;
    if (!holds_fluid(material)) {
      const Curve arms = shapes_[i] - shapes_[i].mean();
      const double spin = cross(arms, solved_->velocities[i]).sum() / arms.abs2().sum();
      state.velocity[j] = solved_->velocities[i].mean() + sliding[j] +
                          Complex{0, spin} * (originals[j] - shapes_[i].mean());
      state.vorticity[j] = 2 * spin;
      continue;
    }
    const Interior& interior = solved_->interiors[i];
    const Complex excess = interior.force ? interior.force->excess_inside(originals[j]).second : 0;
    state.velocity[j] = interior.velocity(state.velocity[j], originals[j], sliding[j]);
    state.pressure[j] += 4 * suspension_.viscosity * excess.real();
    state.vorticity[j] = (state.vorticity[j] - 4 * excess.imag()) / material.viscosity_contrast;
  }
  // The potentials give the flow times the contrast, and so say little of a thin fluid or a gas.
  // That flows as its surface drives it.
  const AutomaticSum sum(1e-8);
  for (const auto& [i, within] : in_bubbles) {
    const Index fine = membrane_refinement * shapes_[i].size();
    const Walls surface({{resample(shapes_[i], fine), resample(solved_->velocities[i], fine)}});
    const InducedField gas = layer_field(
        surface.curves(), surface.solve(VectorField::Zero(fine)).layers, originals(within), sum, 2);
    state.velocity(within) = gas.velocity + sliding(within);
    state.vorticity(within) = 4 * gas.slope.imag();
  }
}

}  // namespace mlarm
