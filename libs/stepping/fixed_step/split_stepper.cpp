#include "stepping/fixed_step/split_stepper.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"
#include "stepping/fixed_step/implicit_solver.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

using Fields = std::vector<VectorField>;

/// Sets each field of `result` to `value(i)`, in the memory that it has.
template <typename Value>
void assign_each(Fields& result, std::size_t count, const Value& value) {
  result.resize(count);
  parallel_for(count, [&](std::size_t i) { result[i] = value(i); });
}

/// Moves the record of a rate by `share` of the way to the rate from `before` to `after`. With no
/// record, that rate is the result.
void track_rate(const Fields& record, double share, const Fields& before, const Fields& after,
                double elapsed, Fields& result) {
  if (record.empty()) {
    assign_each(result, after.size(),
                [&](std::size_t i) { return (after[i] - before[i]) * (1 / elapsed); });
    return;
  }
  assign_each(result, after.size(), [&](std::size_t i) {
    return record[i] * (1 - share) + (after[i] - before[i]) * (share / elapsed);
  });
}

bool is_alone(const Suspension& suspension) {
  return suspension.materials.size() == 1 && suspension.walls.empty();
}

}  // namespace

void SplitStepper::prepare(const std::vector<Curve>& shapes, Workspace& work) const {
  operators_.respond_all(shapes, work.stand_ins, work.response);
  const InPhase phase(Phase::other);
  suspension_.imposed_flow_into(work.time, shapes, work.imposed);
  if (is_alone(suspension_)) return;
  const Index low = settings_.interaction_points;
  const Fields coarse = shapes[0].size() == low ? Fields() : at_points(shapes, low);
  plan_coupling(work.coupling, coarse.empty() ? shapes : coarse, suspension_.walls, sum_,
                suspension_.viscosity, settings_.near);
}

CoupledSystem SplitStepper::system_of(Workspace& work, State& next) const {
  const auto forces = [&work, &next](const Fields& flow, Fields& resultants, Fields& layers) {
    work.response->stress_and_layers(flow, next.tension, resultants, layers);
  };
  return {forces, *work.coupling, settings_.interaction_points, work.imposed};
}

void SplitStepper::find_flow(Workspace& work, State& next) const {
  // One sweep is the rule. Where the guess misses badly, damped sweeps bring it back; they
  // converge even if neighbours return four times an error, reversed. Stiff, viscous vesicles that
  // touch each other and a wall can return more, and then GMRES takes over.
  constexpr double bad_miss = 0.3;
  constexpr double damping = 0.4;
  constexpr int most_sweeps = 8;
  constexpr CoupledSettings by_gmres{2e-3, 40, CoupledSettings::Scale::deforming};
  const CoupledSystem system = system_of(work, next);
  const std::size_t count = work.guess.size();
  for (double last_miss = std::numeric_limits<double>::infinity();;) {
    system.sweep(work.guess, work, next.background);
    assign_each(work.miss, count,
                [&](std::size_t i) { return next.background[i] - work.guess[i]; });
    ++next.counters.iterations;
    const double miss = flow_gradient(suspension_, work.miss);
    if (miss <= bad_miss * flow_gradient(suspension_, next.background)) break;
    if (miss > std::exchange(last_miss, miss) || next.counters.iterations == most_sweeps) {
      next.counters.iterations +=
          solve_coupled(system, by_gmres, work.guess, work, next.background).sweeps;
      break;
    }
    parallel_for(count, [&](std::size_t i) { work.guess[i] += damping * work.miss[i]; });
  }
  next.wall_loads = work.induced.wall_loads;
}

void SplitStepper::interact_into(const std::vector<Curve>& shapes, Workspace& work,
                                 State& next) const {
  const InPhase phase(Phase::operators);
  prepare(shapes, work);
  next.counters.iterations = 0;
  if (is_alone(suspension_)) {
    work.response->stress(work.imposed, next.tension, work.resultants);
    next.background = work.guess = work.imposed;
    next.wall_loads.clear();
  } else {
    find_flow(work, next);
  }
  work.response->advect(next.background, next.velocity);
}

State SplitStepper::interact(const std::vector<Curve>& shapes, Fields& guess,
                             StandIns& stand_ins) const {
  if (suspension_.unsteady_flow)
    throw InputError("SplitStepper::interact has no time; call interact_into for an unsteady flow");
  const auto work = workspaces_->borrow();
  work->guess = guess;
  work->stand_ins = stand_ins;
  State next;
  interact_into(shapes, *work, next);
  guess = work->guess;
  stand_ins = work->stand_ins;
  return next;
}

State SplitStepper::with_own_first_flow(State state) const {
  // The tolerance is ten times the noise of the sums.
  constexpr CoupledSettings by_gmres{1e-3, 30, CoupledSettings::Scale::whole};
  const auto work = workspaces_->borrow();
  work->stand_ins.assign(state.shapes.size(), 0);
  work->time = state.time;
  prepare(state.shapes, *work);
  state.background = work->imposed;
  if (!is_alone(suspension_)) {
    const CoupledSystem system = system_of(*work, state);
    system.sweep(work->imposed, *work, work->guess);
    solve_coupled(system, by_gmres, work->guess, *work, state.background);
    state.wall_loads = work->induced.wall_loads;
  }
  work->response->stress(state.background, state.tension, work->resultants);
  return state;
}

void SplitStepper::finish(const State& state, double duration, const StandIns& stand_ins,
                          State& next) const {
  next.flagged.clear();
  for (std::size_t i = 0; i < stand_ins.size(); ++i) {
    if (stand_ins[i] != 0) next.flagged.push_back(state.shapes[i]);
  }
  next.last_step = duration;
  next.time = state.time + duration;
  const std::int64_t sweeps = next.counters.iterations;
  next.counters = state.counters;
  next.counters.iterations += sweeps;
  next.counters.steps += 1;
  next.counters.exact_steps += std::int64_t(next.flagged.size());
  settle(suspension_,
         settings_.contact_gap * suspension_.finest_spacing(settings_.interaction_points), next);
}

State EulerSplit::implicit_step(const State& state, double duration) const {
  const Index points = state.shapes[0].size();
  State low;
  low.time = state.time;
  low.shapes = at_points(state.shapes, settings_.interaction_points);
  State next = ImplicitSolver(suspension_, sum_, {.order = 1}).step(low, duration);
  next.shapes = at_points(next.shapes, points);
  next.background = at_points(next.background, points);
  next.velocity = at_points(next.velocity, points);
  next.tension[0] = resample_scalar(next.tension[0], points);
  finish(state, duration, {}, next);
  return next;
}

State EulerSplit::step(const State& state, double duration) const {
  if (is_alone(suspension_) && settings_.exact_every > 0 &&
      (state.counters.steps + 1) % settings_.exact_every == 0) {
    return implicit_step(state, duration);
  }
  // In a crowd the lagged flow overshoots and grows, unless its record follows only part of the
  // way.
  constexpr double record_share = 0.7;
  const auto work = workspaces_->borrow();
  work->stand_ins.assign(state.shapes.size(), 0);
  work->guess = state.background;
  work->time = state.time;
  State next;
  interact_into(state.shapes, *work, next);
  const InPhase phase(Phase::operators);
  for (std::size_t i = 0; i < state.shapes.size(); ++i) {
    next.background[i] = work->guess[i] + record_share * (next.background[i] - work->guess[i]);
    next.shapes.emplace_back(state.shapes[i] + duration * next.velocity[i]);
  }
  operators_.relax_in_place(next.shapes, duration, work->stand_ins);
  finish(state, duration, work->stand_ins, next);
  return next;
}

double MidpointSplit::longest_piece(const State& state, double duration) const {
  constexpr double most_strain = 0.12;
  constexpr double most_pieces = 4096;
  constexpr double most_excess_tau = 4e-4;
  double longest = most_strain / flow_gradient(suspension_, state.background);
  for (const Material& material : suspension_.materials) {
    const double excess = 1 / material.viscosity_contrast - 1;
    if (excess <= 0) continue;
    longest = std::min(longest,
                       most_excess_tau / excess * material.relaxation_time(suspension_.viscosity));
  }
  longest = std::max(longest, duration / most_pieces);
  // Extrapolation magnifies the noise of a much shorter step before it.
  return state.last_step > 0 ? std::min(longest, 4 * state.last_step) : longest;
}

State MidpointSplit::step(const State& state, double duration) const {
  State next;
  step_into(state, duration, next);
  return next;
}

void MidpointSplit::first_velocity(const State& state, Workspace& work, Fields& velocity) const {
  operators_.respond_all(state.shapes, work.stand_ins, work.response);
  work.response->advect(state.background, velocity);
  if (!suspension_.has_contrast()) return;
  // With contrast, relaxation drives advection too. Before a shape has relaxed, that part is huge
  // and short-lived, and is better left out of a prediction.
  work.guess.assign(velocity.size(), VectorField::Zero(velocity[0].size()));
  work.response->advect(work.guess, work.miss);
  for (std::size_t i = 0; i < velocity.size(); ++i) velocity[i] -= work.miss[i];
}

void MidpointSplit::step_into(const State& state, double duration, State& next) const {
  // The tension needs the flow before the flow is known. Taking the last step's is first order.
  // Extrapolating is second order, but unstable once neighbours return a third of an error with
  // its sign reversed, and in a crowd they return more than all of it. So the flow and its rate are
  // tracked by an α-β filter, which is stable until they return 4/(2α + β) − 1 = 2.6 times the
  // error.
  constexpr double flow_share = 0.3;  // α
  constexpr double rate_share = 0.5;  // β
  // The midpoint needs its velocity to first order only, so that rate can be smoothed harder.
  constexpr double velocity_rate_share = 0.2;
  const InPhase phase(Phase::operators);
  const std::size_t count = state.shapes.size();
  const auto borrowed = workspaces_->borrow();
  Workspace& work = *borrowed;
  work.stand_ins.assign(count, 0);
  work.time = state.time + duration / 2;
  if (state.velocity.empty()) first_velocity(state, work, next.velocity);
  const double elapsed = (state.last_step + duration) / 2;  // from midpoint to midpoint
  for (Fields* fields : {&work.midpoint, &work.guess, &next.shapes}) fields->resize(count);
  parallel_for(count, [&](std::size_t i) {
    next.shapes[i] = state.shapes[i];
    work.midpoint[i] =
        state.shapes[i] + duration / 2 * (state.velocity.empty() ? next : state).velocity[i];
    if (!state.velocity_rate.empty()) {
      work.midpoint[i] +=
          duration / 2 * (state.last_step / 2 + duration / 4) * state.velocity_rate[i];
    }
    work.guess[i] = state.background[i];
    if (!state.background_rate.empty()) work.guess[i] += elapsed * state.background_rate[i];
  });
  operators_.relax_both(work.midpoint, next.shapes, duration / 2, work.stand_ins);
  interact_into(work.midpoint, work, next);
  parallel_for(count, [&](std::size_t i) { next.shapes[i] += duration * next.velocity[i]; });
  operators_.relax_in_place(next.shapes, duration / 2, work.stand_ins);

  const InPhase tracking(Phase::other);
  // The start has not relaxed, so neither the first step nor the pieces of its retries give rates.
  const bool at_start = state.velocity.empty() || (state.velocity_rate.empty() &&
                                                   state.counters.steps <= state.counters.retries);
  if (at_start) {
    next.velocity_rate.clear();
  } else {
    track_rate(state.velocity_rate, velocity_rate_share, state.velocity, next.velocity, elapsed,
               next.velocity_rate);
  }
  if (at_start || is_alone(suspension_)) {
    next.background_rate.clear();
  } else {
    track_rate(state.background_rate, rate_share, state.background, next.background, elapsed,
               next.background_rate);
    parallel_for(state.background_rate.size(), [&](std::size_t i) {
      next.background[i] = work.guess[i] + flow_share * (next.background[i] - work.guess[i]);
    });
  }
  finish(state, duration, work.stand_ins, next);
}

double flow_gradient(const Suspension& suspension, const Fields& flow) {
  double steepest = 0;
  for (std::size_t i = 0; i < flow.size(); ++i) {
    const VectorField& u = flow[i];
    const Index n = u.size();
    const double squares =
        (u.tail(n - 1) - u.head(n - 1)).abs2().sum() + std::norm(u[0] - u[n - 1]);
    steepest =
        std::max(steepest, std::sqrt(squares * double(n)) / suspension.materials[i].perimeter);
  }
  return steepest;
}

State with_first_flow(const Suspension& suspension, State state) {
  constexpr double small_tau = 1e-8;
  constexpr double tolerance = 1e-6;
  const AutomaticSum sum(tolerance);
  const ImplicitSolver solver(suspension, sum, {.order = 1, .tolerance = tolerance});
  const double small_step = small_tau * suspension.shortest_relaxation_time();
  State moved = advance(solver, advance(solver, state, small_step), small_step);
  state.tension = std::move(moved.tension);
  state.background = std::move(moved.background);
  state.wall_loads = std::move(moved.wall_loads);
  return state;
}

}  // namespace mlarm
