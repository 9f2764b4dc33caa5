#include "stepping/fluid/plain_field.hpp"

#include "geometry/fourier.hpp"
#include "stepping/fixed_step/implicit_solver.hpp"
#include "support/parallel.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {

bool PlainField::serves(const Suspension& suspension, const std::vector<Curve>& shapes) {
  const auto differ = [](const Curve& a, const Curve& b) { return a.size() != b.size(); };
  return !suspension.periodic_domain && !suspension.walls.is_driven_by_pressure() &&
         suspension.particles.empty() && suspension.forces.empty() &&
         (suspension.drives.empty() || suspension.walls.empty()) &&
         std::ranges::adjacent_find(shapes, differ) == shapes.end();
}

PlainField::PlainField(const Suspension& suspension, const std::vector<Curve>& shapes, double time)
    : walls_(suspension.walls), sum_(ImplicitSettings().tolerance), shapes_(shapes) {
  constexpr double small_tau = 1e-10;  // a step that moves nothing, and only finds the flow
  State state;
  state.shapes = shapes;
  state.time = time;
  if (!shapes.empty()) {
    state = ImplicitSolver(suspension, sum_, {.order = 1})
                .step(state, small_tau * suspension.shortest_relaxation_time());
  }
  layers.resize(shapes.size());
  resultants.resize(shapes.size());
  velocities.resize(shapes.size());
  interiors.resize(shapes.size());
  parallel_for(shapes.size(), [&](std::size_t i) {
    const Curve& shape = shapes[i];
    const Material& material = suspension.materials[i];
    const MembraneOperators operators(shape, material, suspension.viscosity);
    const VectorField flow = state.background[i] + operators.bending_velocity();
    resultants[i] = bending_resultant(shape, material) +
                    tension_resultant(shape, operators.tension(flow), material.perimeter);
    velocities[i] = resample(operators.advect(flow), shape.size());
    layers[i] = both_layers(resultants[i], double_layer_density(velocities[i], material),
                            suspension.viscosity);
    interiors[i].contrast = material.viscosity_contrast;  // the layers hold the mean velocity too
  });
  if (walls_.empty()) return;
  solution_ = walls_.solve(
      layer_field(shapes, layers, walls_.points(), sum_, membrane_refinement).velocity);
}

InducedField PlainField::at(const Eigen::ArrayXcd& points, const Eigen::ArrayXcd& nudged) const {
  InducedField field = layer_field(shapes_, layers, nudged, sum_, membrane_refinement);
  if (walls_.empty()) return field;
  const InducedField from_walls = layer_field(walls_.curves(), solution_.layers, nudged, sum_, 2);
  field.velocity += from_walls.velocity + walls_.completion(solution_, points);
  field.slope += from_walls.slope + walls_.completion_slope(solution_, points);
  return field;
}

}  // namespace mlarm
