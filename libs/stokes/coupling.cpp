#include "stokes/coupling.hpp"

#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {

Coupling::Coupling(const std::vector<Curve>& membranes, const Walls& walls,
                   const InteractionSum& sum, double viscosity, NearRule rule)
    : walls_(walls),
      sum_(sum),
      viscosity_(viscosity),
      from_membranes_(membranes, std::vector(membranes.size(), Side::outside),
                      joined({joined(membranes), walls.points()}), true, rule),
      // A wall's density is smooth on its grid, and needs no upsampling.
      from_walls_(walls.curves(), walls.sides(), joined(membranes), false, {rule.zone, 1}),
      membrane_count_(membranes.size()) {
  from_walls_.fix_curves();
}

bool Coupling::move(const std::vector<Curve>& membranes) {
  const Eigen::ArrayXcd& walls = walls_.points();
  const Eigen::ArrayXcd& before = from_membranes_.targets();
  join(membranes, all_points_, walls.size());
  if (membranes.size() != membrane_count_ || all_points_.size() != before.size() ||
      (before.tail(walls.size()) != walls).any()) {
    return false;
  }
  all_points_.tail(walls.size()) = walls;
  from_membranes_.move(&membranes, all_points_);
  if (walls_.empty()) return true;
  membrane_points_ = all_points_.head(all_points_.size() - walls.size());
  from_walls_.move(nullptr, membrane_points_, &from_membranes_);
  return true;
}

void Coupling::flow_into(const std::vector<VectorField>& resultants,
                         const std::vector<VectorField>& double_layers, Workspace& work,
                         Result& result) const {
  work.layers.resize(resultants.size());
  parallel_for(resultants.size(), [&](std::size_t i) {
    Layer& layer = work.layers[i];
    layer.density = resultants[i] * single_layer_factor(viscosity_);
    if (double_layers.empty() || double_layers[i].size() == 0) return layer.opposite.resize(0);
    // A translation induces nothing outside, but its quadrature errors would.
    layer.opposite = (double_layers[i] - double_layers[i].mean()) * double_layer_factor;
    layer.density += layer.opposite;
  });
  if (walls_.empty()) {
    result.wall_loads.clear();
    return from_membranes_.velocity_into(work.layers, sum_, work.membrane_dipoles, result.velocity);
  }
  from_membranes_.velocity_into(work.layers, sum_, work.membrane_dipoles, work.induced);
  walls_.solve_into(span_of(work.induced).last(walls_.points().size()), work.solution);
  from_walls_.velocity_into(work.solution.layers, sum_, work.wall_dipoles, result.velocity);
  result.velocity += work.induced.head(result.velocity.size());
  walls_.add_completion(work.solution, from_walls_.targets(), result.velocity);
  walls_.loads_into(work.solution, viscosity_, result.wall_loads);
}

Coupling::Result Coupling::flow(const std::vector<VectorField>& resultants) const {
  return flow(resultants, {});
}

Coupling::Result Coupling::flow(const std::vector<VectorField>& resultants,
                                const std::vector<VectorField>& double_layers) const {
  Result result;
  flow_into(resultants, double_layers, thread_workspace<Workspace>(), result);
  return result;
}

}  // namespace mlarm
