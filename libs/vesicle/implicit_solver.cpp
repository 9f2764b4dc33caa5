#include "vesicle/implicit_solver.hpp"

#include <memory>

#include "stokes/coupling.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "vesicle/gmres.hpp"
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

struct CoupledFlow {
  VectorField background;
  std::vector<WallLoad> wall_loads;
  int iterations = 0;
};

/// Solves w = imposed + coupling(forces(w)), which is affine in w. `rough` may be null.
CoupledFlow solve_coupling(const FrozenVesicles& vesicles, const Coupling& coupling,
                           const Coupling* rough, const VectorField& imposed,
                           const VectorField& guess, double tolerance) {
  constexpr int most_iterations = 200;
  const Index points = guess.size() / Index(vesicles.size());
  CoupledFlow flow;
  const auto flow_by = [&](const Coupling& way, const VectorField& background) -> VectorField {
    const Precision precision = &way == rough ? Precision::float32 : Precision::float64;
    std::vector<VectorField> double_layers(vesicles.size());
    const auto resultants = parallel_map(vesicles.size(), [&](std::size_t i) {
      return vesicles[i]->resultant(background.segment(Index(i) * points, points), precision,
                                    double_layers[i]);
    });
    Coupling::Result induced = way.flow(resultants, double_layers);
    flow.wall_loads = std::move(induced.wall_loads);
    return flow.background = imposed + induced.velocity;
  };
  const auto exactly = [&](const VectorField& background) { return flow_by(coupling, background); };
  const auto roughly = [&](const VectorField& background) { return flow_by(*rough, background); };
  const auto scale = [&](const VectorField& total) {
    return std::sqrt(imposed.abs2().sum() + (total - imposed).abs2().sum());
  };
  const FixedPoint result = rough != nullptr
                                ? refine_affine(exactly, roughly, rough_sum_tolerance, guess,
                                                tolerance, most_iterations, scale)
                                : solve_affine(exactly, guess, tolerance, most_iterations, scale);
  if (!result.converged) throw StepFailure("GMRES did not converge");
  if (rough == nullptr) exactly(result.solution);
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
    const auto couplings = couplings_->borrow();
    auto& [exact, rough] = *couplings;
    plan_coupling(exact, frozen, suspension_.walls, sum_, suspension_.viscosity, NearRule{});
    if (settings_.rough_sum != nullptr) {
      plan_coupling(rough, frozen, suspension_.walls, *settings_.rough_sum, suspension_.viscosity,
                    NearRule{.precision = Precision::float32});
    }
    flow = solve_coupling(vesicles, *exact, rough ? &*rough : nullptr, flow.background, guess,
                          settings_.tolerance);
  }

  State next;
  next.background = split_up(flow.background, points);
  next.wall_loads = std::move(flow.wall_loads);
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
