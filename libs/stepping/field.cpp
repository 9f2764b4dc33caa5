#include "stepping/field.hpp"

#include <map>
#include <set>

#include "geometry/measures.hpp"
#include "particle/mechanics.hpp"
#include "problem/tracers.hpp"
#include "stepping/domain_field.hpp"
#include "stepping/implicit_solver.hpp"
#include "support/parallel.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

/// A layer's dipoles, and others whose velocity is the conjugate of its φ′ = C[dρ/dy].
std::array<Dipoles, 2> dipoles_of(const Curve& curve, const Layer& layer) {
  const double step = 2 * pi / double(curve.size());
  return {to_dipoles(curve, derivative(curve) * step, layer),
          {curve, VectorField::Zero(curve.size()), derivative(layer.density).conjugate() * step}};
}

void add_plain(const std::array<Dipoles, 2>& dipoles, double factor, const Eigen::ArrayXcd& points,
               const std::vector<Index>& chosen, InducedField& field) {
  if (chosen.empty()) return;
  field.velocity(chosen) += factor * DirectSum().velocity(dipoles[0], points(chosen), 0);
  field.slope(chosen) += factor * DirectSum().velocity(dipoles[1], points(chosen), 0).conjugate();
}

void add_close(const Curve& curve, const Layer& layer, Index refinement,
               const Eigen::ArrayXcd& points, const std::vector<ClosePoint>& close,
               InducedField& field) {
  const Polygon polygon = resample(curve, 32 * curve.size());
  std::array<std::vector<Index>, 2> by_side;
  for (const ClosePoint& each : close) {
    const bool inside =
        signed_distance_near(polygon, points[each.point], 32 * each.node, 40).value < 0;
    by_side.at(std::size_t(inside ? Side::inside : Side::outside)).push_back(each.point);
  }
  for (const Side side : {Side::outside, Side::inside}) {
    const std::vector<Index>& chosen = by_side.at(std::size_t(side));
    if (chosen.empty()) continue;
    const CloseEvaluation exact(curve, side, refinement);
    field.velocity(chosen) += exact.velocity(layer, points(chosen));
    field.slope(chosen) += exact.potential_slope(layer, points(chosen));
  }
}

/// Like LayerSum, but each point may be on either side of a curve.
InducedField layer_field(const std::vector<Curve>& curves, const std::vector<Layer>& layers,
                         const Eigen::ArrayXcd& points, const InteractionSum& sum,
                         Index refinement) {
  constexpr double zone = 8;  // in point spacings
  if (curves.empty() || points.size() == 0) {
    return {VectorField::Zero(points.size()), VectorField::Zero(points.size())};
  }
  const auto dipoles =
      parallel_map(curves.size(), [&](std::size_t i) { return dipoles_of(curves[i], layers[i]); });
  const auto sum_of = [&](std::size_t kind) {
    const auto all = [&](VectorField Dipoles::*part) {
      return joined(
          parallel_map(curves.size(), [&](std::size_t i) { return dipoles[i].at(kind).*part; }));
    };
    return sum.velocity({joined(curves), all(&Dipoles::a), all(&Dipoles::b)}, points, 0);
  };
  InducedField field{sum_of(0), sum_of(1).conjugate()};
  const PointGrid grid(points, zone * spacing(curves[0]));
  const auto close = parallel_map(curves.size(), [&](std::size_t i) {
    return grid.close_to(curves[i], zone * spacing(curves[i]));
  });
  // Right beside a node, its term is too large to take out of a sum again. Such points are summed
  // anew, curve by curve.
  std::set<Index> delicate;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const double nearest = 1e-3 * spacing(curves[i]);
    for (const ClosePoint& each : close[i]) {
      if (each.squared < nearest * nearest) delicate.insert(each.point);
    }
  }
  for (const Index j : delicate) field.velocity[j] = field.slope[j] = 0;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    std::set<Index> lacking = delicate;
    std::vector<Index> spoilt;
    for (const ClosePoint& each : close[i]) {
      if (lacking.erase(each.point) == 0) spoilt.push_back(each.point);
    }
    add_plain(dipoles[i], 1, points, {lacking.begin(), lacking.end()}, field);
    add_plain(dipoles[i], -1, points, spoilt, field);
    add_close(curves[i], layers[i], refinement, points, close[i], field);
  }
  return field;
}

ScalarField imposed_vorticity(const Suspension& suspension, double time,
                              const Eigen::ArrayXcd& points, double step) {
  const auto change = [&](Complex offset) -> VectorField {
    return suspension.imposed_flow(time, points + offset) -
           suspension.imposed_flow(time, points - offset);
  };
  return (change(step).imag() - change({0, step}).real()) / (2 * step);
}

constexpr Index membrane_refinement = 4;

}  // namespace

Fluid::Fluid(const Suspension& suspension, std::vector<Curve> shapes)
    : Fluid(suspension, std::move(shapes), 0) {}

Fluid::Fluid(const Suspension& suspension, std::vector<Curve> shapes, double time)
    : suspension_(suspension),
      time_(time),
      sum_(ImplicitSettings().tolerance),
      shapes_(std::move(shapes)),
      resultants_(shapes_.size()),
      velocities_(shapes_.size()),
      layers_(shapes_.size()) {
  const auto differ = [](const Curve& a, const Curve& b) { return a.size() != b.size(); };
  if (suspension.periodic_domain || suspension.walls.is_driven_by_pressure() ||
      !suspension.particles.empty() || !suspension.forces.empty() ||
      (!suspension.drives.empty() && !suspension.walls.empty()) ||
      std::ranges::adjacent_find(shapes_, differ) != shapes_.end()) {
    general_ = std::make_shared<const DomainField>(suspension, shapes_, time);
    layers_ = general_->layers;
    for (std::size_t i = 0; i < layers_.size(); ++i) {
      const Layer& layer = layers_[i];
      resultants_[i] =
          (layer.opposite.size() > 0 ? layer.density - layer.opposite : layer.density) /
          single_layer_factor(suspension.viscosity);
    }
    velocities_ = general_->velocities;
    return;
  }
  constexpr double small_tau = 1e-10;
  State state;
  state.shapes = shapes_;
  state.time = time;
  if (!shapes_.empty()) {
    state = ImplicitSolver(suspension, sum_, {.order = 1})
                .step(state, small_tau * suspension.shortest_relaxation_time());
  }
  parallel_for(shapes_.size(), [&](std::size_t i) {
    const Curve& shape = shapes_[i];
    const Material& material = suspension.materials[i];
    const MembraneOperators operators(shape, material, suspension.viscosity);
    const VectorField flow = state.background[i] + operators.bending_velocity();
    resultants_[i] = bending_resultant(shape, material) +
                     tension_resultant(shape, operators.tension(flow), material.perimeter);
    velocities_[i] = resample(operators.advect(flow), shape.size());
    layers_[i] = both_layers(resultants_[i], double_layer_density(velocities_[i], material),
                             suspension.viscosity);
  });
  const Walls& walls = suspension.walls;
  if (walls.empty()) return;
  walls_ = walls.solve(
      layer_field(shapes_, layers_, walls.points(), sum_, membrane_refinement).velocity);
}

Throughput Fluid::throughput() const { return general_ ? general_->throughput : Throughput{}; }

std::vector<NetForce> Fluid::point_forces() const {
  return general_ ? general_->forces : std::vector<NetForce>();
}

Complex Fluid::force_moment() const { return general_ ? general_->force_moment : 0; }

FluidState Fluid::at(const Eigen::ArrayXcd& points) const {
  const double length = suspension_.finest_spacing(1);
  const Walls& walls = suspension_.walls;
  // The sums cannot take a point that is exactly a node of a curve, as one of a grid may be.
  Eigen::ArrayXcd nudged = points + std::polar(1e-10 * length, 1.0);
  const Lattice lattice = suspension_.lattice_at(time_);
  for (const NetForce& each : point_forces()) {  // nor can its flow be taken out again right at one
    for (Complex& z : nudged) {
      if (magnitude(z - each.place - lattice.cell_of(z - each.place)) < 1e-6 * length)
        z += 2e-6 * length;
    }
  }
  InducedField field = general_ ? general_->at(nudged)
                                : layer_field(shapes_, layers_, nudged, sum_, membrane_refinement);
  if (!general_ && !walls.empty()) {
    const InducedField from_walls = layer_field(walls.curves(), walls_.layers, nudged, sum_, 2);
    field.velocity += from_walls.velocity + walls.completion(walls_, points);
    field.slope += from_walls.slope + walls.completion_slope(walls_, points);
  }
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
      const double spin = cross(arms, velocities_[i]).sum() / arms.abs2().sum();
      state.velocity[j] = velocities_[i].mean() + sliding[j] +
                          Complex{0, spin} * (originals[j] - shapes_[i].mean());
      state.vorticity[j] = 2 * spin;
      continue;
    }
    // Without `general_`, the layers hold the mean velocity of the membrane too.
    const Interior plain{0, material.viscosity_contrast, 0, {}};
    const Interior& interior = general_ ? general_->interiors[i] : plain;
    const Complex excess = interior.force ? interior.force->excess_inside(originals[j]).second : 0;
    state.velocity[j] = interior.velocity(state.velocity[j], originals[j], sliding[j]);
    state.pressure[j] += 4 * suspension_.viscosity * excess.real();
    state.vorticity[j] = (state.vorticity[j] - 4 * excess.imag()) / material.viscosity_contrast;
  }
  // The potentials give the flow times the contrast, and so say little of a thin fluid or a gas.
  // That flows as its surface drives it.
  for (const auto& [i, within] : in_bubbles) {
    const Index fine = membrane_refinement * shapes_[i].size();
    const Walls surface({{resample(shapes_[i], fine), resample(velocities_[i], fine)}});
    const InducedField gas =
        layer_field(surface.curves(), surface.solve(VectorField::Zero(fine)).layers,
                    originals(within), sum_, 2);
    state.velocity(within) = gas.velocity + sliding(within);
    state.vorticity(within) = 4 * gas.slope.imag();
  }
}

}  // namespace mlarm
