#include "stepping/tracks.hpp"

#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

template <typename Matrix, typename Column>
void push_column(Matrix& past, const Column& newest, Index most) {
  if (past.cols() < most) past.conservativeResize(newest.size(), past.cols() + 1);
  for (Index j = past.cols() - 1; j > 0; --j) past.col(j) = past.col(j - 1);
  past.col(0) = newest;
}

struct ViewMemory {
  Series angle;
  Series pull;
  Traced traced;
};

}  // namespace

void add_step(History& history, const CoupledStep& step, double time) {
  constexpr Index kept_shapes = highest_order + 1;
  constexpr Index kept_forces = 4;
  constexpr Index kept_flows = 3;  // a guess of higher order would magnify their noise
  history.times.insert(history.times.begin(), time);
  history.times.resize(std::min<std::size_t>(history.times.size(), kept_shapes));
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    Track& track = history.tracks[i];
    const CoupledStep::Outcome& outcome = step.outcomes[i];
    push_column(track.angle, outcome.angle, kept_shapes);
    push_column(track.pull, outcome.response.pull, kept_forces);
    push_column(track.background, outcome.background.matrix(), kept_flows);
    track.center.conservativeResize(track.angle.cols());
    std::shift_right(track.center.begin(), track.center.end(), 1);
    track.center[0] = outcome.center;
  });
  Eigen::VectorXd loads(3 * step.wall_loads.size());
  for (Index wall = 0; wall < std::ssize(step.wall_loads); ++wall) {
    const auto& [force, torque] = step.wall_loads[wall];
    loads.segment<3>(3 * wall) << force.real(), force.imag(), torque;
  }
  push_column(history.wall_loads, loads, kept_forces);
}

void add_jump(const Suspension& suspension, const std::vector<CoupledStep::Outcome>& before,
              const std::vector<CoupledStep::Outcome>& after, History& history) {
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    Track& track = history.tracks[i];
    Series turning = after[i].response.turning - before[i].response.turning;
    // A short wave settles within a step, and gains no lasting rate.
    const double decay =
        history.next_step * bending_rate(suspension.materials[i], suspension.viscosity);
    for (Index term = 0; term < turning.size(); ++term) turning[term] /= damping_of(term, decay);
    for (Index j = 1; j < track.angle.cols(); ++j) {
      const double time = history.times[j] - history.times[0];
      track.angle.col(j) += time * turning;
      track.center[j] += time * (after[i].response.drift - before[i].response.drift);
    }
    track.background.colwise() += (after[i].background - before[i].background).matrix();
    track.pull.colwise() += after[i].response.pull - before[i].response.pull;
  });
}

void interpolate_state(const Suspension& suspension, double time, State& state) {
  const History& history = state.history;
  const Weights of_shapes = polynomial_weights(history.times, history.last_order + 1, time);
  const Weights of_forces = polynomial_weights(
      history.times, std::min<Index>(history.wall_loads.cols(), history.last_order + 1), time);
  state.time = time;
  state.shapes.resize(history.tracks.size());
  state.tension.resize(history.tracks.size());
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    const Track& track = history.tracks[i];
    const Material& material = suspension.materials[i];
    auto& [angle, pull, traced] = thread_workspace<ViewMemory>();
    combine(track.angle, of_shapes, angle);
    combine(track.pull, of_forces, pull);
    trace_vesicle(i, material, angle, track.points(), combine(track.center, of_shapes), traced);
    state.shapes[i] = traced.curve;
    state.tension[i] =
        series_values(pull, track.points()) -
        material.bending_rigidity *
            (turning_rate(angle, track.points()) * (2 * pi / material.perimeter)).square();
  });
  Eigen::VectorXd loads;
  combine(history.wall_loads, of_forces, loads);
  state.wall_loads.clear();
  for (Index first = 0; first < loads.size(); first += 3)
    state.wall_loads.push_back({{loads[first], loads[first + 1]}, loads[first + 2]});
}

std::size_t push_apart(const Suspension& suspension, const std::vector<std::size_t>& chosen,
                       double gap, std::vector<Curve>& shapes, std::vector<Series>& angles) {
  std::vector<Curve> some;
  some.reserve(chosen.size());
  for (const std::size_t i : chosen) some.push_back(shapes[i]);
  return separate(some, suspension.barriers, gap, [&](std::size_t k, const Curve& pushed) {
    const std::size_t i = chosen[k];
    const Index terms = series_terms(pushed.size());
    Series change = angle_of(pushed, terms);
    if (angles[i].size() > 0) change -= angle_of(shapes[i], terms);
    change[0] = std::remainder(change[0], 2 * pi);
    angles[i] = with_terms(angles[i], terms) + change;
    Traced traced;
    trace_vesicle(i, suspension.materials[i], angles[i], pushed.size(), pushed.mean(), traced);
    if (crosses_itself(traced.curve))
      throw StepFailure(fmt::format("vesicle {} crosses itself", i + 1));
    return shapes[i] = traced.curve;
  });
}

}  // namespace mlarm
