#include "stokes/coupling.hpp"

namespace mlarm {

Coupling::Coupling(const std::vector<Curve>& membranes, const Walls& walls,
                   const InteractionSum& sum, double viscosity, NearRule rule)
    : walls_(walls),
      sum_(sum),
      viscosity_(viscosity),
      from_membranes_(membranes, std::vector(membranes.size(), Side::outside),
                      joined({joined(membranes), walls.points()}), true, rule),
      // A wall's density is smooth on its grid, and needs no upsampling.
      from_walls_(walls.curves(), walls.sides(), joined(membranes), false, {rule.zone, 1}) {}

Coupling::Result Coupling::flow(const std::vector<VectorField>& resultants) const {
  std::vector<Layer> layers;
  layers.reserve(resultants.size());
  for (const VectorField& resultant : resultants) {
    layers.push_back(single_layer(resultant, viscosity_));
  }
  const VectorField induced = from_membranes_.velocity(layers, sum_);
  if (walls_.empty()) return {induced, {}};
  const Eigen::ArrayXcd& targets = from_walls_.targets();
  const Walls::Solution solution = walls_.solve(induced.tail(walls_.points().size()));
  return {induced.head(targets.size()) + from_walls_.velocity(solution.layers, sum_) +
              walls_.completion(solution, targets),
          walls_.loads(solution, viscosity_)};
}

}  // namespace mlarm
