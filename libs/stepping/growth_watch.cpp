#include "stepping/growth_watch.hpp"

#include "problem/tracers.hpp"
#include "stepping/linear_flow.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

// Shares of the contract's bound. The rough run usually errs 10 to 20 times as much as the run.
// studies/robustness.py tests that these leave no miss silent.
constexpr double suspicious = 2;  // for the rough run; the fine one then takes over
constexpr double too_rough = 10;  // for the rough run, where no fine one can
constexpr double too_far = 0.85;  // for the fine run, which has an error of its own

struct PartingMemory {
  Series angle;
  Traced own;
  Traced second;
};

std::optional<History> first_history(const ControlledStepper& stepper, State origin) {
  try {
    stepper.begin(origin);
  } catch (const StepFailure&) {
    return {};
  }
  return std::move(origin.history);
}

bool try_step(const ControlledStepper& stepper, const Counters& counters, History& history) {
  State state;
  state.counters = counters;
  state.history = std::move(history);
  bool has_worked = true;
  try {
    stepper.extend(state);
  } catch (const StepFailure&) {
    has_worked = false;
  }
  history = std::move(state.history);
  return has_worked;
}

void stop_watching(State& state) { state.rough_history = state.fine_history = {}; }

}  // namespace

GrowthWatch::GrowthWatch(const ControlledStepper& run, const Accuracy& fine)
    : run_(run),
      rough_(run.with_accuracy(run.settings().accuracy.roughened())),
      fine_(run.with_accuracy(fine)) {}

void GrowthWatch::begin(State& state) const {
  State origin;
  origin.time = state.time;
  origin.shapes = state.shapes;
  origin.tracers = state.tracers;
  state.origin = std::make_shared<const State>(std::move(origin));
  state.fine_history = {};
  state.rough_history = first_history(*rough_, *state.origin).value_or(state.history);
}

double GrowthWatch::share_of_bound(const History& second, const History& history) const {
  const Suspension& suspension = run_.with_walls_of(history);
  const Accuracy& accuracy = run_.settings().accuracy;
  const double time = second.times[0];
  if (time < history.times[1]) return 0;  // it is still far behind
  const Weights weights = polynomial_weights(history.times, history.last_order + 1, time);
  ScalarField distances(history.tracks.size());
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    const Track& track = history.tracks[i];
    const Material& material = suspension.materials[i];
    const Mechanics& mechanics = suspension.mechanics_of(i);
    const Index points = std::max(track.points(), second.tracks[i].points());
    auto& [angle, own, other] = thread_workspace<PartingMemory>();
    combine(track.angle, weights, angle);
    angle = with_terms(angle, series_terms(points));
    mechanics.trace(i, material, angle, points, combine(track.center, weights), own);
    angle = with_terms(second.tracks[i].angle.col(0), series_terms(points));
    mechanics.trace(i, material, angle, points, second.tracks[i].center[0], other);
    // Points that have only slid along the surface are no error, and the mean normal hides them.
    const ScalarField apart = cross(own.tangent + other.tangent, other.curve - own.curve) / 2;
    distances[Index(i)] = apart.abs().maxCoeff() / material.perimeter;
  });
  double distance = accuracy.size_of(distances);
  if (history.tracers.rows() > 0) {
    Eigen::VectorXcd tracers;
    combine(history.tracers, weights, tracers);
    distance = std::max(
        distance, tracer_distance(suspension, accuracy, time, tracers, second.tracers.col(0)));
  }
  return distance / accuracy.allowed_after(history.strain_at(time));
}

/// No disturbance of a lone particle grows while it has no wrinkles, and lies where a simple shear
/// stretches it. The rough run may then wait, and need never go on if the particle tank-treads.
bool GrowthWatch::is_calm(const History& history) const {
  constexpr double rounding = 1e-3;    // the flow was taken where the step had frozen the shape
  constexpr double few_e_folds = 0.5;  // the tips of an ellipse relax under a brief compression
  const Suspension& suspension = run_.with_walls_of(history);
  if (history.tracks.size() != 1 || history.tracers.rows() > 0 || !suspension.domain().is_free() ||
      history.wrinkling > few_e_folds) {
    return false;
  }
  const Track& track = history.tracks[0];
  auto& [angle, own, unused] = thread_workspace<PartingMemory>();
  angle = track.angle.col(0);
  suspension.mechanics_of(0).trace(0, suspension.materials[0], angle, track.points(), 0, own);
  const LinearFlow flow(own.curve, track.background.col(0).array());
  const double noise = rounding * flow.variation;
  return flow.misfit <= noise && magnitude(flow.straining) <= magnitude(flow.turning) + noise &&
         dot(flow.straining, flow.elongation) >= -noise;
}

void GrowthWatch::judge_rough(bool has_failed, State& state) const {
  const double share = has_failed ? 0 : share_of_bound(state.rough_history, state.history);
  // A fine run could not repeat the choices that recycling has made.
  if (!state.history.passages.empty() || !state.origin) {
    if (has_failed) begin_again(state);
    if (share > too_rough) state.history.has_parted = true;
    return;
  }
  // Both runs push curves apart at the same gap, so the rough one would not show that error.
  const bool was_pushed =
      state.counters.contacts > 0 && run_.with_walls_of(state.history).roughness == 0;
  if (!has_failed && !was_pushed && share <= suspicious) return;
  state.rough_history = {};
  state.fine_history = first_history(*fine_, *state.origin).value_or(History());
  state.history.has_parted = state.fine_history.empty();
}

bool GrowthWatch::catch_up(State& state) const {
  History& history = state.history;
  const bool is_fine = !state.fine_history.empty();
  History& second = is_fine ? state.fine_history : state.rough_history;
  if (second.empty()) return false;
  if (history.has_parted || second.strain > run_.settings().accuracy.promised_strain) {
    stop_watching(state);
    return false;
  }
  if (run_.planned_end(second) > history.times[0] || (!is_fine && is_calm(history))) return false;
  const bool has_worked = try_step(is_fine ? *fine_ : *rough_, state.counters, second);
  if (!is_fine) {
    judge_rough(!has_worked, state);
  } else if (!has_worked || share_of_bound(second, history) > too_far) {
    history.has_parted = true;
  }
  return true;
}

void GrowthWatch::begin_again(State& state) {
  if (state.rough_history.empty() && state.fine_history.empty()) return;
  stop_watching(state);
  state.rough_history = state.history;
}

}  // namespace mlarm
