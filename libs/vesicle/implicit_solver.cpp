#include "vesicle/implicit_solver.hpp"

#include <memory>

#include "stokes/coupling.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "vesicle/gmres.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

struct FrozenVesicle {
  FrozenVesicle(const Curve& frozen, const Material& material, double viscosity, const Curve& start,
                double weight)
      : operators(frozen, material, viscosity), implicit(operators, start, weight) {}

  MembraneOperators operators;
  ImplicitMembrane implicit;
};

using FrozenVesicles = std::vector<std::unique_ptr<FrozenVesicle>>;

struct CoupledFlow {
  VectorField background;
  std::vector<WallLoad> wall_loads;
  int iterations = 0;
};

/// Solves w = imposed + coupling(forces(w)), which is affine in w, from the guess `background`.
CoupledFlow solve_coupling(const FrozenVesicles& vesicles, const Coupling& coupling,
                           const VectorField& imposed, const VectorField& guess, double tolerance) {
  constexpr int most_iterations = 200;
  const Index points = guess.size() / Index(vesicles.size());
  CoupledFlow flow;
  const auto flow_from = [&](const VectorField& background) -> VectorField {
    std::vector<VectorField> double_layers(vesicles.size());
    const auto resultants = parallel_map(vesicles.size(), [&](std::size_t i) {
      const ImplicitMembrane& membrane = vesicles[i]->implicit;
      const auto solution = membrane.solve(background.segment(Index(i) * points, points));
      double_layers[i] = membrane.double_layer(solution);
      return membrane.resultant(solution);
    });
    Coupling::Result induced = coupling.flow(resultants, double_layers);
    flow.wall_loads = std::move(induced.wall_loads);
    return imposed + induced.velocity;
  };
  const auto scale = [&](const VectorField& total) {
    return std::sqrt(imposed.abs2().sum() + (total - imposed).abs2().sum());
  };
  const FixedPoint result = solve_affine(flow_from, guess, tolerance, most_iterations, scale);
  if (!result.converged) throw StepFailure("GMRES did not converge");
  flow.background = flow_from(result.solution);
  flow.iterations = result.iterations;
  return flow;
}

}  // namespace

double ImplicitSolver::longest_piece(const State& state, double duration) const {
  constexpr double first_piece = 1.0 / 64;
  if (settings_.order == 1) return duration;
  return state.velocity.empty() ? first_piece * duration : 2 * state.last_step;
}

State ImplicitSolver::step(const State& state, double duration) const {
  const InPhase phase(Phase::operators);
  const std::size_t count = state.shapes.size();
  const Index points = state.shapes[0].size();
  // BDF2 in terms of the last step's mean velocity v: x′ = x + (Δt − weight)·v + weight·u.
  const bool multistep = settings_.order == 2 && !state.velocity.empty();
  const double ratio = multistep ? duration / state.last_step : 0;
  const double weight = duration * (1 + ratio) / (1 + 2 * ratio);
  const auto extrapolated = [&](std::size_t i, double time) {
    return multistep ? Curve(state.shapes[i] + time * state.velocity[i]) : state.shapes[i];
  };
  const auto frozen = parallel_map(count, [&](std::size_t i) { return extrapolated(i, duration); });
  const FrozenVesicles vesicles = parallel_map(count, [&](std::size_t i) {
    return std::make_unique<FrozenVesicle>(frozen[i], suspension_.materials[i],
                                           suspension_.viscosity,
                                           extrapolated(i, duration - weight), weight);
  });

  CoupledFlow flow{flow_at(suspension_.flow, joined(frozen)), {}, 0};
  if (count > 1 || !suspension_.walls.empty()) {
    VectorField guess = state.background.empty() ? flow.background : joined(state.background);
    if (!state.background_rate.empty()) guess += duration * joined(state.background_rate);
    const auto coupling = couplings_->borrow();
    plan_coupling(*coupling, frozen, suspension_.walls, sum_, suspension_.viscosity, NearRule{});
    flow = solve_coupling(vesicles, **coupling, flow.background, guess, settings_.tolerance);
  }

  State next;
  next.background = split_up(flow.background, points);
  next.wall_loads = std::move(flow.wall_loads);
  next.shapes.resize(count);
  next.tension.resize(count);
  parallel_for(count, [&](std::size_t i) {
    ImplicitMembrane::Solution solution = vesicles[i]->implicit.solve(next.background[i]);
    next.shapes[i] = std::move(solution.shape);
    next.tension[i] = std::move(solution.tension);
  });
  // Taken before the corrections, whose jumps are not motion to extrapolate.
  next.velocity = split_up((joined(next.shapes) - joined(state.shapes)) / duration, points);
  if (!state.background.empty()) {
    next.background_rate =
        split_up((flow.background - joined(state.background)) / duration, points);
  }
  next.last_step = duration;
  next.counters = state.counters;
  next.counters.steps += 1;
  next.counters.iterations += flow.iterations;
  settle(suspension_, unresolved_gap * suspension_.finest_spacing(points), next);
  return next;
}

}  // namespace mlarm
