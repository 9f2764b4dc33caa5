#include "stepping/fluid/domain_field.hpp"

#include "geometry/fourier.hpp"
#include "geometry/open_curve.hpp"
#include "stepping/tracks.hpp"
#include "stokes/point_forces.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

constexpr double field_tolerance = 1e-10;

/// Right beside a node, its term is too large to take out of a sum again. This moves such points a
/// little away from it.
void keep_off_nodes(const std::vector<PoleCorrection>& curves, SumTargets& targets) {
  for (const PoleCorrection& each : curves) {
    const double least = 1e-3 * each.point_spacing();
    for (const ClosePoint& close : targets.grid.close_to(each.curve(), each.point_spacing())) {
      const Complex away = targets.indexed[close.point] - each.curve()[close.node];
      if (magnitude(away) < least)
        targets.points[targets.origin(close.point)] += away * (least / magnitude(away) - 1);
    }
  }
}

}  // namespace

DomainField::DomainField(const Suspension& suspension, const std::vector<Curve>& shapes,
                         double time)
    : domain_(suspension.domain()), lattice_(suspension.lattice_at(time)), sum_(field_tolerance) {
  const Accuracy accuracy(1e-6, {.vesicles = {shapes, suspension.materials}});
  const AutomaticSum sum(accuracy.sum);
  const AutomaticSum rough_sum(accuracy.rough_sum);
  const CoupledStep::Setting setting{suspension, sum, rough_sum, sum_, accuracy};
  History history;
  history.times = {time};
  for (const Curve& shape : shapes) history.tracks.push_back(first_track(shape, shape.size()));
  CoupledStep step;
  step.solve(setting, history, 0);
  if (!domain_.is_free()) solution_ = step.domain_solution(setting);
  throughput = {suspension.viscosity * solution_.throughput.pressure_drop,
                solution_.throughput.flux};
  layers = step.layers();
  forces = step.driving().forces;
  force_moment = step.loads().moment();
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Curve& curve = step.frozen()[i];
    layers[i].density +=
        (curve - curve.mean()) * imaginary_unit *
        (step.outcomes[i].response.pressure * single_layer_factor(suspension.viscosity));
    add_curve(lattice_.moved_in(curve), 0, layers[i]);
    const Layer& layer = layers[i];
    resultants.emplace_back(
        (layer.opposite.size() > 0 ? layer.density - layer.opposite : layer.density) /
        single_layer_factor(suspension.viscosity));
    velocities.push_back(step.surface_velocity(i));
    interiors.push_back(step.interior(setting, i));
  }
  for (std::size_t k = 0; k < domain_.curves().size(); ++k)
    add_curve(domain_.curves()[k], domain_.advance(k), solution_.layers[k]);
}

void DomainField::add_curve(const Curve& curve, double advance, const Layer& layer) {
  const Index points = 2 * curve.size();  // the density of φ′ is a quotient, and needs more
  curves_.push_back({resample_open(curve, advance, points), {}, advance});
  Layer& fine = layers_.emplace_back(Layer{resample(layer.density, points), layer.sign});
  if (layer.opposite.size() > 0) fine.opposite = resample(layer.opposite, points);
  const VectorField slope = slope_of(curves_.back().curve, advance);
  slope_layers_.push_back(
      {VectorField::Zero(points), 1, -0.5 * (derivative(fine.density) / slope).conjugate()});
  const VectorField& twofold = layer.sign < 0 ? fine.density : fine.opposite;
  if (lattice_.is_double() && twofold.size() > 0)
    sheet_vorticity_ += 2 * pi * pi * cross(slope, twofold).mean() / lattice_.area();
}

InducedField DomainField::at(const Eigen::ArrayXcd& /*points*/,
                             const Eigen::ArrayXcd& nudged) const {
  constexpr double zone = 5;
  InducedField field{VectorField::Zero(nudged.size()), VectorField::Zero(nudged.size())};
  if (nudged.size() == 0) return field;
  SumTargets targets;
  targets.points = lattice_.each_wrapped(nudged);
  if (!curves_.empty()) {
    CurveSum sum;
    sum.curves.resize(curves_.size());
    parallel_for(curves_.size(), [&](std::size_t k) {
      sum.curves[k].set_curve(curves_[k].curve, {}, curves_[k].advance);
    });
    const auto [low, high] = sum.reach(zone);
    const double cell = zone * sum.curves[0].point_spacing();
    targets.index(lattice_, low, high, nudged.size(), cell);
    keep_off_nodes(sum.curves, targets);
    targets.index(lattice_, low, high, nudged.size(), cell);
    parallel_for(curves_.size(), [&](std::size_t k) {
      sum.curves[k].find_poles(targets.grid, targets.indexed, zone, 0, 0);
    });
    sum.plan(lattice_, targets, targets.points, field_tolerance);
    sum.sum_into(layers_, {sum_, field_tolerance}, false, field.velocity);
    sum.sum_into(slope_layers_, {sum_, field_tolerance}, false, field.slope);
  }
  add_point_forces(forces, lattice_, field_tolerance, targets.points, field.velocity);
  domain_.complete(solution_, targets.points, domain_.completion_table(targets.points),
                   field.velocity);
  field.slope = field.slope.conjugate() + Complex{0, sheet_vorticity_} +
                domain_.completion_slope(solution_, nudged) +
                point_force_slope(forces, lattice_, nudged);
  return field;
}

}  // namespace mlarm
