#include "vesicle/field.hpp"

#include "geometry/measures.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/parallel.hpp"
#include "vesicle/implicit_solver.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

std::vector<Layer> membrane_layers(const Suspension& suspension, const std::vector<Curve>& shapes,
                                   const InteractionSum& sum) {
  constexpr double small_tau = 1e-10;
  State state;
  state.shapes = shapes;
  state = ImplicitSolver(suspension, sum, {.order = 1})
              .step(state, small_tau * suspension.shortest_relaxation_time());
  return parallel_map(shapes.size(), [&](std::size_t i) {
    const Material& material = suspension.materials[i];
    const MembraneOperators operators(shapes[i], material, suspension.viscosity);
    const ScalarField tension =
        operators.tension(state.background[i] + operators.bending_velocity());
    return single_layer(bending_resultant(shapes[i], material) +
                            tension_resultant(shapes[i], tension, material.perimeter),
                        suspension.viscosity);
  });
}

/// Like LayerSum, but each point may be on either side of a membrane.
VectorField membrane_flow(const std::vector<Curve>& shapes, const std::vector<Layer>& layers,
                          const Eigen::ArrayXcd& points, const InteractionSum& sum) {
  constexpr NearRule rule{8, 4};
  const auto dipoles = parallel_map(shapes.size(), [&](std::size_t i) {
    return to_dipoles(shapes[i], derivative(shapes[i]) * (2 * pi / double(shapes[i].size())),
                      layers[i]);
  });
  const auto all = [&](VectorField Dipoles::*part) {
    return joined(parallel_map(shapes.size(), [&](std::size_t i) { return dipoles[i].*part; }));
  };
  VectorField velocity =
      sum.velocity({joined(shapes), all(&Dipoles::a), all(&Dipoles::b)}, points, 0);
  const PointGrid grid(points, rule.zone * spacing(shapes[0]));
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Polygon polygon = resample(shapes[i], 32 * shapes[i].size());
    std::array<std::vector<Index>, 2> by_side;
    for (const ClosePoint& close : grid.close_to(shapes[i], rule.zone * spacing(shapes[i]))) {
      const bool inside =
          signed_distance_near(polygon, points[close.point], 32 * close.node, 40).value < 0;
      by_side.at(std::size_t(inside ? Side::inside : Side::outside)).push_back(close.point);
    }
    for (const Side side : {Side::outside, Side::inside}) {
      const std::vector<Index>& close = by_side.at(std::size_t(side));
      velocity(close) +=
          CloseEvaluation(shapes[i], side, rule.refinement).velocity(layers[i], points(close)) -
          DirectSum().velocity(dipoles[i], points(close), 0);
    }
  }
  return velocity;
}

}  // namespace

VectorField fluid_velocity(const Suspension& suspension, const std::vector<Curve>& shapes,
                           const Eigen::ArrayXcd& points) {
  const AutomaticSum sum(ImplicitSettings().tolerance);
  const Walls& walls = suspension.walls;
  const VectorField induced = membrane_flow(shapes, membrane_layers(suspension, shapes, sum),
                                            joined({points, walls.points()}), sum);
  VectorField velocity = flow_at(suspension.flow, points) + induced.head(points.size());
  if (walls.empty()) return velocity;
  const Walls::Solution solution = walls.solve(induced.tail(walls.points().size()));
  walls.add_completion(solution, points, velocity);
  return velocity +
         LayerSum(walls.curves(), walls.sides(), points, false, {}).velocity(solution.layers, sum);
}

}  // namespace mlarm
