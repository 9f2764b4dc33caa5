#include "inference/split_stepper.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "vesicle/implicit_solver.hpp"

namespace mlarm {
namespace {

using Fields = std::vector<VectorField>;

Fields at_points(const Fields& fields, Index points) {
  if (fields[0].size() == points) return fields;
  return parallel_map(fields.size(), [&](std::size_t i) { return resample(fields[i], points); });
}

/// a + factor·b.
Fields plus(Fields a, double factor, const Fields& b) {
  for (std::size_t i = 0; i < b.size(); ++i) a[i] += factor * b[i];
  return a;
}

/// Moves `record` by `share` of the way to `fresh`. An empty record becomes `fresh`.
Fields blend(const Fields& record, double share, Fields fresh) {
  for (std::size_t i = 0; i < record.size(); ++i)
    fresh[i] = record[i] + share * (fresh[i] - record[i]);
  return fresh;
}

Fields rate_of_change(const Fields& before, Fields after, double elapsed) {
  for (std::size_t i = 0; i < after.size(); ++i) after[i] = (after[i] - before[i]) * (1 / elapsed);
  return after;
}

bool is_alone(const Suspension& suspension) {
  return suspension.materials.size() == 1 && suspension.walls.empty();
}

}  // namespace

State SplitStepper::interact(const std::vector<Curve>& shapes, Fields& guess,
                             StandIns& stand_ins) const {
  const std::size_t count = shapes.size();
  const Responses responses = operators_.respond(shapes, stand_ins);
  const Fields imposed =
      parallel_map(count, [&](std::size_t i) { return flow_at(suspension_.flow, shapes[i]); });
  State next;
  next.tension.resize(count);
  const auto resultants_in = [&](const Fields& flow) {
    return parallel_map(count, [&](std::size_t i) {
      MembraneStress stress = responses[i]->stress(flow[i]);
      next.tension[i] = std::move(stress.tension);
      return stress.resultant;
    });
  };
  if (is_alone(suspension_)) {
    resultants_in(imposed);
    next.background = guess = imposed;
  } else {
    // One sweep is the rule. Where the guess misses badly, damped sweeps bring it back; they
    // converge even if neighbours return four times an error, reversed.
    constexpr double bad_miss = 0.3;
    constexpr double damping = 0.4;
    constexpr int most_sweeps = 8;
    const Index low = settings_.interaction_points;
    const Coupling coupling(at_points(shapes, low), suspension_.walls, sum_, suspension_.viscosity,
                            settings_.near);
    for (int sweep = 1;; ++sweep) {
      Coupling::Result induced = coupling.flow(at_points(resultants_in(guess), low));
      next.background =
          plus(imposed, 1, at_points(split_up(induced.velocity, low), shapes[0].size()));
      next.wall_loads = std::move(induced.wall_loads);
      next.counters.iterations = sweep;
      const Fields miss = plus(next.background, -1, guess);

      if (sweep == most_sweeps || flow_gradient(suspension_, miss) <=
                                      bad_miss * flow_gradient(suspension_, next.background)) {
        break;
      }
      guess = plus(std::move(guess), damping, miss);
    }
  }
  next.velocity =
      parallel_map(count, [&](std::size_t i) { return responses[i]->advect(next.background[i]); });
  return next;
}

void SplitStepper::finish(const State& state, double duration, const StandIns& stand_ins,
                          State& next) const {
  for (std::size_t i = 0; i < stand_ins.size(); ++i) {
    if (stand_ins[i] != 0) next.flagged.push_back(state.shapes[i]);
  }
  next.last_step = duration;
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
  StandIns stand_ins(state.shapes.size());
  // In a crowd the lagged flow overshoots and grows, unless its record follows only part of the
  // way.
  constexpr double record_share = 0.7;
  Fields guess = state.background;
  State next = interact(state.shapes, guess, stand_ins);
  next.background = blend(guess, record_share, std::move(next.background));
  next.shapes = operators_.relax(plus(state.shapes, duration, next.velocity), duration, stand_ins);
  finish(state, duration, stand_ins, next);
  return next;
}

double MidpointSplit::longest_piece(const State& state, double duration) const {
  constexpr double most_strain = 0.12;
  constexpr double most_pieces = 4096;
  const double by_strain =
      std::max(most_strain / flow_gradient(suspension_, state.background), duration / most_pieces);
  // Extrapolation magnifies the noise of a much shorter step before it.
  return state.last_step > 0 ? std::min(by_strain, 4 * state.last_step) : by_strain;
}

State MidpointSplit::step(const State& state, double duration) const {
  // The tension needs the flow before the flow is known. Taking the last step's is first order.
  // Extrapolating is second order, but unstable once neighbours return a third of an error with
  // its sign reversed, and in a crowd they return more than all of it. So the flow and its rate are
  // tracked by an α-β filter, which is stable until they return 4/(2α + β) − 1 = 2.6 times the
  // error.
  constexpr double flow_share = 0.3;  // α
  constexpr double rate_share = 0.5;  // β
  // The midpoint needs its velocity to first order only, so that rate can be smoothed harder.
  constexpr double velocity_rate_share = 0.2;
  const std::size_t count = state.shapes.size();
  StandIns stand_ins(count);
  Fields velocity = plus(state.velocity, state.last_step / 2 + duration / 4, state.velocity_rate);
  if (velocity.empty()) {
    const Responses responses = operators_.respond(state.shapes, stand_ins);
    velocity = parallel_map(
        count, [&](std::size_t i) { return responses[i]->advect(state.background[i]); });
  }
  const std::vector<Curve> midpoint =
      operators_.relax(plus(state.shapes, duration / 2, velocity), duration / 2, stand_ins);
  const double elapsed = (state.last_step + duration) / 2;  // from midpoint to midpoint
  Fields guess = plus(state.background, elapsed, state.background_rate);
  State next = interact(midpoint, guess, stand_ins);
  const std::vector<Curve> relaxed = operators_.relax(state.shapes, duration / 2, stand_ins);
  next.shapes = operators_.relax(plus(relaxed, duration, next.velocity), duration / 2, stand_ins);
  // A state that no step made gives no rates: its shapes have not relaxed.
  if (!state.velocity.empty()) {
    next.velocity_rate = blend(state.velocity_rate, velocity_rate_share,
                               rate_of_change(state.velocity, next.velocity, elapsed));
    if (!is_alone(suspension_)) {
      next.background_rate = blend(state.background_rate, rate_share,
                                   rate_of_change(state.background, next.background, elapsed));
      if (!state.background_rate.empty())
        next.background = blend(guess, flow_share, next.background);
    }
  }
  finish(state, duration, stand_ins, next);
  return next;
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
