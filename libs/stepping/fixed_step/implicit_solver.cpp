#include "stepping/fixed_step/implicit_solver.hpp"

#include <memory>

#include "stepping/fixed_step/coupled_flow.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "vesicle/symmetric_membrane.hpp"

namespace mlarm {
namespace {

/// One vesicle's block, in the cheapest form that serves. It must not move.
class FrozenVesicle {
 public:
  FrozenVesicle(const Curve& frozen, const Material& material, double viscosity, const Curve& start,
                double weight)
      : symmetric_(SymmetricMembrane::of(frozen, material, viscosity, start, weight)) {
    if (!symmetric_)
      general_.emplace(operators_.emplace(frozen, material, viscosity), start, weight);
  }

  ImplicitMembrane::Solution solve(const VectorField& background) const {
    return symmetric_ ? symmetric_->solve(background) : general_->solve(background);
  }

  /// What its neighbours see.
  VectorField resultant(const VectorField& background, Precision precision,
                        VectorField& double_layer) const {
    if (symmetric_) return symmetric_->resultant(background, precision);
    const ImplicitMembrane::Solution solution = general_->solve(background);
    double_layer = general_->double_layer(solution);
    return general_->resultant(solution);
  }

 private:
  std::optional<SymmetricMembrane> symmetric_;
  std::optional<MembraneOperators> operators_;
  std::optional<ImplicitMembrane> general_;
};

using FrozenVesicles = std::vector<std::unique_ptr<FrozenVesicle>>;

using Fields = std::vector<VectorField>;

CoupledSystem system_of(const FrozenVesicles& vesicles, const Coupling& coupling,
                        Precision precision, const Fields& imposed) {
  const auto forces = [&vesicles, precision](const Fields& flow, Fields& resultants,
                                             Fields& double_layers) {
    resultants.resize(vesicles.size());
    double_layers.resize(vesicles.size());
    parallel_for(vesicles.size(), [&](std::size_t i) {
      resultants[i] = vesicles[i]->resultant(flow[i], precision, double_layers[i]);
    });
  };
  return {forces, coupling, imposed[0].size(), imposed};
}

/// Sets the background flow and the wall loads of `next`, which holds the imposed flow on entry.
/// `rough` may be null. Returns the iterations of GMRES.
int find_background(const FrozenVesicles& vesicles, const Coupling& exact, const Coupling* rough,
                    Fields guess, double tolerance, State& next) {
  constexpr int most_iterations = 200;
  const Fields imposed = next.background;
  const CoupledSystem cheaper =
      system_of(vesicles, rough != nullptr ? *rough : exact, Precision::float32, imposed);
  const CoupledSettings settings{tolerance, most_iterations, CoupledSettings::Scale::both_parts,
                                 rough != nullptr ? &cheaper : nullptr, rough_sum_tolerance};
  SweepMemory memory;
  const CoupledOutcome outcome =
      solve_coupled(system_of(vesicles, exact, Precision::float64, imposed), settings, guess,
                    memory, next.background);
  if (!outcome.converged) throw StepFailure("GMRES did not converge");
  next.wall_loads = std::move(memory.induced.wall_loads);
  return outcome.iterations;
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

  State next;
  next.time = state.time + duration;
  next.counters = state.counters;
  suspension_.imposed_flow_into(next.time, frozen, next.background);
  if (count > 1 || !suspension_.walls.empty()) {
    Fields guess = state.background.empty() ? next.background : state.background;
    for (std::size_t i = 0; i < state.background_rate.size(); ++i)
      guess[i] += duration * state.background_rate[i];
    const auto couplings = couplings_->borrow();
    auto& [exact, rough] = *couplings;
    plan_coupling(exact, frozen, suspension_.walls, sum_, suspension_.viscosity, NearRule{});
    if (settings_.rough_sum != nullptr) {
      plan_coupling(rough, frozen, suspension_.walls, *settings_.rough_sum, suspension_.viscosity,
                    NearRule{.precision = Precision::float32});
    }
    next.counters.iterations += find_background(vesicles, *exact, rough ? &*rough : nullptr,
                                                std::move(guess), settings_.tolerance, next);
  }

  next.shapes.resize(count);
  next.tension.resize(count);
  parallel_for(count, [&](std::size_t i) {
    ImplicitMembrane::Solution solution = vesicles[i]->solve(next.background[i]);
    next.shapes[i] = std::move(solution.shape);
    next.tension[i] = std::move(solution.tension);
  });
  // Taken before the corrections, whose jumps are not motion to extrapolate.
  next.velocity = split_up((joined(next.shapes) - joined(state.shapes)) / duration, points);
  if (!state.background.empty()) {
    next.background_rate =
        split_up((joined(next.background) - joined(state.background)) / duration, points);
  }
  next.last_step = duration;
  next.counters.steps += 1;
  settle(suspension_, unresolved_gap * suspension_.finest_spacing(points), next);
  return next;
}

}  // namespace mlarm
