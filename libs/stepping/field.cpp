#include "stepping/field.hpp"

#include <set>

#include "geometry/measures.hpp"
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

/// λ inside a vesicle, and 1 elsewhere. A point inside an image is moved into the vesicle itself.
ScalarField relative_viscosity(const Suspension& suspension, const Lattice& lattice,
                               const std::vector<Curve>& shapes, Eigen::ArrayXcd& points) {
  ScalarField ratio = ScalarField::Ones(points.size());
  if (shapes.empty() || !suspension.has_contrast() || points.size() == 0) return ratio;
  const PointGrid grid(points.unaryExpr([&](Complex z) { return z - lattice.cell_of(z); }),
                       8 * spacing(shapes[0]));
  const Images images(lattice, shapes, 0);
  for (std::size_t k = 0; k < images.curves.size(); ++k) {
    const Polygon polygon = resample(images.curves[k], 32 * images.curves[k].size());
    const auto box = bounding_box(polygon);
    grid.visit_box(box.first, box.second, [&](Index j, Complex z) {
      if (upper(box.first, lower(box.second, z)) != z || signed_distance(polygon, z).value >= 0)
        return;
      ratio[j] = suspension.materials[images.owners[k]].viscosity_contrast;
      points[j] = z - images.offsets[k];
    });
  }
  return ratio;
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
  if (suspension.periodic_domain || (!suspension.drives.empty() && !suspension.walls.empty()) ||
      std::ranges::adjacent_find(shapes_, differ) != shapes_.end()) {
    general_ = std::make_shared<const DomainField>(suspension, shapes_, time);
    resultants_ = general_->resultants;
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

FluidState Fluid::at(const Eigen::ArrayXcd& points) const {
  const double length = suspension_.finest_spacing(1);
  const Walls& walls = suspension_.walls;
  // The sums cannot take a point that is exactly a node of a curve, as one of a grid may be.
  const Eigen::ArrayXcd nudged = points + std::polar(1e-10 * length, 1.0);
  InducedField field = general_ ? general_->at(nudged)
                                : layer_field(shapes_, layers_, nudged, sum_, membrane_refinement);
  if (!general_ && !walls.empty()) {
    const InducedField from_walls = layer_field(walls.curves(), walls_.layers, nudged, sum_, 2);
    field.velocity += from_walls.velocity + walls.completion(walls_, points);
    field.slope += from_walls.slope + walls.completion_slope(walls_, points);
  }
  // Inside a vesicle, the potentials give λ times the velocity.
  Eigen::ArrayXcd originals = nudged;
  const ScalarField ratio =
      relative_viscosity(suspension_, suspension_.lattice_at(time_), shapes_, originals);
  const VectorField imposed = suspension_.imposed_flow(time_, points);
  if (suspension_.periodic_domain)  // an image in a sliding row has another velocity
    field.velocity += (ratio - 1) * (imposed - suspension_.imposed_flow(time_, originals));
  return {(imposed + field.velocity) / ratio, -4 * suspension_.viscosity * field.slope.real(),
          (imposed_vorticity(suspension_, time_, points, 1e-5 * length) + 4 * field.slope.imag()) /
              ratio};
}

}  // namespace mlarm
