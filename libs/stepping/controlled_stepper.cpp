#include "stepping/controlled_stepper.hpp"

#include <numeric>

#include "geometry/open_curve.hpp"
#include "problem/tracers.hpp"
#include "stepping/growth_watch.hpp"
#include "stepping/step_control.hpp"
#include "stepping/tracks.hpp"
#include "stokes/cuda_sum.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// The flow in a channel gives little warning of what lies ahead, so a step must not leap over it.
double longest_way_in(const FlowConfig& flow) {
  const auto is_plate = [](const WallShape& wall) {
    return wall.advance != 0 && is_flat(wall.curve);
  };
  if (std::ranges::all_of(flow.walls, is_plate) || flow.device_type == "couette")
    return std::numeric_limits<double>::infinity();
  return flow.recycling || !flow.outlets.empty() ? 0.15 : 0.3;
}

/// The distance to the nearest wall. The device's flow changes over no less than that.
double room_around(Complex point, const std::vector<Barrier>& walls) {
  double room = std::numeric_limits<double>::infinity();
  for (const Barrier& wall : walls) {
    if (!wall.is_clear(point, room)) room = wall.clearance(point).value;
  }
  return room;
}

/// A step that is planned to last `wanted`, cut so that it or the next ends at a corner of a drive.
double step_within(double wanted, double remaining) {
  return wanted >= remaining ? remaining : std::min(wanted, remaining / 2);
}

ControlSettings for_domain(ControlSettings settings, const Domain& domain) {
  settings.accuracy = settings.accuracy.for_domain(domain);
  if (settings.fine) settings.fine = settings.fine->for_domain(domain);
  return settings;
}

bool is_empty(const History& history) {
  return history.tracks.empty() && history.tracers.rows() == 0;
}

}  // namespace

ControlledStepper::ControlledStepper(const Suspension& suspension, const FlowConfig& flow,
                                     const ControlSettings& settings)
    : ControlledStepper(suspension, for_domain(settings, suspension.domain()),
                        std::make_shared<WallLevels>(suspension, flow, settings.accuracy),
                        longest_way_in(flow)) {}

ControlledStepper::ControlledStepper(const Suspension& suspension, const ControlSettings& settings,
                                     std::shared_ptr<const WallLevels> walls, double longest_way)
    : suspension_(suspension),
      sum_(sum_for(settings.accuracy.sum, settings.cuda)),
      rough_sum_(sum_for(settings.accuracy.rough_sum, settings.cuda)),
      film_sum_(sum_for(settings.accuracy.film_sum, settings.cuda)),
      settings_(settings),
      walls_(std::move(walls)),
      longest_way_(longest_way) {
  if (settings.fine) watch_ = std::make_unique<GrowthWatch>(*this, *settings.fine);
}

ControlledStepper::~ControlledStepper() = default;

std::unique_ptr<ControlledStepper> ControlledStepper::with_accuracy(
    const Accuracy& accuracy) const {
  ControlSettings other = settings_;
  other.accuracy = accuracy;
  other.fine.reset();
  return std::unique_ptr<ControlledStepper>(
      new ControlledStepper(suspension_, other, walls_, longest_way_));
}

CoupledStep::Setting ControlledStepper::setting_for(const State& state) const {
  const Accuracy& accuracy = settings_.accuracy;
  return {with_walls_of(state.history),
          *sum_,
          *rough_sum_,
          *film_sum_,
          accuracy,
          settings_.inverses.get(),
          accuracy.least_strain(state.history.strain, state.counters.steps),
          settings_.cuda};
}

double ControlledStepper::contact_gap() const {
  const Accuracy& accuracy = settings_.accuracy;
  constexpr double least_spacings = 0.1;
  const Index most_points = settings_.points > 0 ? settings_.points : accuracy.most_points;
  return suspension_.finest_spacing(1) *
         std::max(accuracy.contact_gap, least_spacings / double(most_points));
}

double ControlledStepper::longest_step(const History& history, const Workspace& work) const {
  const CoupledStep& step = work.step;
  double longest =
      std::min(settings_.longest_step, settings_.accuracy.most_step_strain / history.flow_gradient);
  for (const Drive& drive : suspension_.drives) {
    if (drive.signal.amplitude != 0) longest = std::min(longest, drive.signal.period / 12);
  }
  for (std::size_t i = 0; i < step.outcomes.size(); ++i) {
    double scale = suspension_.materials[i].perimeter;
    if (!settings_.accuracy.crowd && !suspension_.periodic_domain && std::isfinite(longest_way_))
      scale = std::max(scale, room_around(step.outcomes[i].center, suspension_.barriers));
    longest = std::min(longest, longest_way_ * scale / magnitude(step.outcomes[i].response.drift));
  }
  if (history.tracers.rows() > 0)
    longest = std::min(longest, 2 * longest_way_ * tracer_scale(suspension_) /
                                    magnitude(work.tracers.velocities).maxCoeff());
  return longest;
}

void ControlledStepper::begin(State& state) const {
  History& history = state.history = {};
  std::vector<Curve> given = state.shapes;
  rigid_scene(suspension_, state.time)
      .hold_apart(given, least_rigid_gap(suspension_, settings_.accuracy));
  history.times = {state.time};
  history.tracks = parallel_map(given.size(), [&](std::size_t i) {
    const Curve& shape = given[i];
    return first_track(
        shape, given_points(i) > 0
                   ? given_points(i)
                   : points_for_shape(angle_of(shape, 2 * shape.size() - 3), settings_.accuracy));
  });
  history.tracers = state.tracers.matrix();
  history.hosts = hosts_of(suspension_.lattice_at(state.time), given, state.tracers);
  start_history(given, state);
  if (watch_ && !is_empty(history)) watch_->begin(state);
  show(state.time, state);
}

void ControlledStepper::restart(State& state) const {
  History& history = state.history;
  history.times.resize(1);
  history.readings.resize(0, 0);
  history.tracers.conservativeResize(history.tracers.rows(), 1);
  history.order = history.last_order = 1;
  history.steps_at_order = 0;
  for (Track& track : history.tracks) {
    track = {track.angle.col(0), track.center.head(1), track.axial_force.col(0),
             track.background.col(0)};
  }
  start_history({}, state);
}

void ControlledStepper::start_history(const std::vector<Curve>& given, State& state) const {
  History& history = state.history;
  const double now = history.times[0];
  const auto work = workspaces_.borrow();
  CoupledStep& rates = work->step;
  for (bool refined = true; refined;) {
    rates.solve(setting_for(state), history, 0);
    state.counters.iterations += rates.sweeps;
    for (std::size_t i = 0; i < history.tracks.size(); ++i) {
      history.tracks[i].background = rates.outcomes[i].background.matrix();
      history.tracks[i].idle_steps = 0;
    }
    refined = !history.tracks.empty() && choose_points(rates, 0, state);
    parallel_for(refined ? given.size() : 0, [&](std::size_t i) {
      history.tracks[i].angle = angle_of(given[i], history.tracks[i].angle.rows());
    });
  }
  work->tracers.solve(setting_for(state), history, rates, 0);
  history.flow_gradient = mean_flow_gradient(rates);
  history.next_step =
      std::min(std::max(first_step(setting_for(state), rates, work->tracers), 1e-9 * now),
               longest_step(history, *work));
  // The first step extrapolates from the start and from a moment just before it.
  const double before = history.times[0] -= std::max(1e-2 * history.next_step, 1e-12 * now);
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    Track& track = history.tracks[i];
    CoupledStep::Outcome& outcome = rates.outcomes[i];
    Traced traced;
    suspension_.mechanics_of(i).trace(i, suspension_.materials[i], outcome.angle, track.points(), 0,
                                      traced);
    track.angle = outcome.angle + (before - now) * outcome.response.turning;
    track.center[0] += (before - now) * outcome.response.drift;
    track.axial_force.resize(track.axial_force.rows(), 0);
    track.background.resize(track.points(), 0);
  }
  if (history.tracers.rows() > 0)
    history.tracers += (before - now) * work->tracers.velocities.matrix();
  add_step(history, rates, work->tracers.ends, now);
}

std::size_t ControlledStepper::settle_shapes(const CoupledStep::Setting& setting,
                                             Workspace& work) const {
  const InPhase phase(Phase::corrections);
  const std::vector<CoupledStep::Outcome>& outcomes = work.step.outcomes;
  work.closed.resize(outcomes.size());
  work.shapes.resize(outcomes.size());
  parallel_for(outcomes.size(), [&](std::size_t i) {
    auto& traced = thread_workspace<Traced>();
    const Material& material = suspension_.materials[i];
    const Index points = outcomes[i].background.size();
    work.closed[i] = outcomes[i].angle;
    if (given_points(i) > 0 || points == settings_.accuracy.most_points)
      filter_short_waves(work.closed[i], settings_.accuracy);
    suspension_.mechanics_of(i).trace(i, material, work.closed[i], points, outcomes[i].center,
                                      traced);
    work.shapes[i] = traced.curve;
    if (outcomes[i].neck < 2 * traced.perimeter / double(points) &&
        crosses_itself(outline(traced.curve))) {
      throw StepFailure(suspension_.name_of(i) + " crosses itself");
    }
  });
  // The gaps were measured at the points alone, and before the step's last small move.
  double widest = 0;
  for (std::size_t i = 0; i < outcomes.size(); ++i)
    widest = std::max(widest, outcomes[i].perimeter / double(work.shapes[i].size()));
  const double gap = contact_gap();
  std::vector<std::size_t> close;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const auto [to_membranes, to_walls] = outcomes[i].gaps;
    if (std::min(to_membranes, to_walls) < gap + widest / 4) close.push_back(i);
  }
  const std::size_t contacts =
      push_apart(setting.suspension, work.step.time(), close, gap, work.shapes, work.closed);
  rigid_scene(setting.suspension, work.step.time())
      .hold_apart(work.shapes, least_rigid_gap(suspension_, settings_.accuracy));
  return contacts;
}

bool ControlledStepper::choose_points(const CoupledStep& step, double duration,
                                      State& state) const {
  History& history = state.history;
  const CoupledStep::Setting setting = setting_for(state);
  const double gradient = mean_flow_gradient(step);
  const Accuracy& accuracy = settings_.accuracy;
  const double allowed = setting.step_error(duration * gradient);
  // A flow that the points miss does harm for as long as it lasts, which at a start is not long.
  const double pace = std::max(gradient, step.resting_rate);
  const double allowed_of_flow = accuracy.error_per_strain * duration * pace;
  // Points that meet their bound lose accuracy with the strain, and not with every step.
  const auto error_of = [&](double load, double at_bound) {
    return load * (load > 1 ? at_bound : accuracy.error_per_strain * duration * gradient);
  };
  ScalarField errors(history.tracks.size());
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    Track& track = history.tracks[i];
    const PointDemand demand(setting, i, step.outcomes[i], pace);
    errors[Index(i)] = std::max(error_of(demand.shape_load(track.points()), allowed),
                                error_of(demand.flow_load(track.points()), allowed_of_flow));
    if (given_points(i) == 0) set_points(track, demand.next_points(track.idle_steps));
  });
  const std::int64_t level = history.wall_level;
  const double wall_load = std::pow(walls_->choose(step, history), 4);
  history.unresolved += std::max(accuracy.size_of(errors), error_of(wall_load, allowed_of_flow));
  bool refined = history.wall_level > level;
  for (std::size_t i = 0; i < history.tracks.size(); ++i)
    refined = refined || history.tracks[i].points() > step.outcomes[i].background.size();
  return refined;
}

void ControlledStepper::accept(const Workspace& work, double duration, double end,
                               State& state) const {
  const InPhase phase(Phase::corrections);
  History& history = state.history;
  add_step(history, work.step, work.tracers.ends, end);
  // Corrections are not motion to extrapolate, so the whole past takes them.
  if (history.tracers.rows() > 0) history.tracers.colwise() += work.tracers.pushes.matrix();
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    Track& track = history.tracks[i];
    const CoupledStep::Outcome& outcome = work.step.outcomes[i];
    track.angle.colwise() += work.closed[i] - outcome.angle;
    track.center.array() += work.shapes[i].mean() - outcome.center;
  });
  history.flow_gradient = mean_flow_gradient(work.step);
  history.strain += duration * history.flow_gradient;
  double growth = 0;
  for (const CoupledStep::Outcome& each : work.step.outcomes)
    growth = std::max(growth, duration * each.wrinkling);
  history.wrinkling += growth;
  history.wrinkle_burst =
      growth > duration * history.flow_gradient / 2 ? history.wrinkle_burst + growth : 0;
  history.last_order = history.order;
  ++history.steps_at_order;
  if (!history.tracks.empty()) choose_points(work.step, duration, state);
  const Index closed = work.step.contacts().strengths.size();
  state.counters.contacts += closed;
  if (closed > 0 && least_rigid_gap(suspension_, settings_.accuracy) > suspension_.roughness)
    history.has_lost_film = true;
  state.last_step = duration;
  ++state.counters.steps;
  if (settings_.inverses)
    state.counters.exact_steps +=
        std::ranges::count(work.step.outcomes, false, &CoupledStep::Outcome::learned);
}

bool ControlledStepper::catch_up(State& state) const { return watch_ && watch_->catch_up(state); }

double ControlledStepper::planned_end(const History& history) const {
  const double now = history.times[0];
  return std::min(now + history.next_step, suspension_.next_corner(now));
}

void ControlledStepper::extend(State& state) const {
  History& history = state.history;
  if (is_empty(history)) {  // nothing moves, so `show` can find the flow at any time
    history.times[0] = 2 * history.times[0] + 1;
    return;
  }
  if (suspension_.jumps_at(history.times[0])) restart(state);
  constexpr int most_tries = 12;
  const double now = history.times[0];
  const double corner = suspension_.next_corner(now);
  const auto work = workspaces_.borrow();
  for (int tries = 1;; ++tries) {
    const CoupledStep::Setting setting = setting_for(state);
    const double duration = step_within((now + history.next_step) - now, corner - now);
    StepVerdict verdict{false, duration / 3, std::max<std::int64_t>(1, history.order - 1)};
    try {
      if (!(duration > 1e-11 * history.times[0])) tries = most_tries;
      if (tries == most_tries) throw StepFailure("no step is short enough to keep the tolerance");
      work->step.solve(setting, history, duration);
      work->tracers.solve(setting, history, work->step, duration);
      const StepVerdict judged = judge_coupled_step(setting, history, work->step, work->tracers,
                                                    duration, settings_.most_order);
      if (judged.accepted) state.counters.contacts += std::int64_t(settle_shapes(setting, *work));
      verdict = judged;
    } catch (const StepFailure&) {
      if (tries >= most_tries - 1) throw;
    }
    state.counters.iterations += work->step.sweeps;
    if (verdict.accepted)
      accept(*work, duration, duration == corner - now ? corner : now + duration, state);
    if (verdict.order != history.order) history.steps_at_order = 0;
    history.order = verdict.order;
    history.next_step = verdict.next_step;
    if (verdict.accepted) break;
    ++state.counters.retries;
  }
  history.next_step = std::min(history.next_step, longest_step(history, *work));
}

void ControlledStepper::move(const std::vector<RigidMove>& moves, State& state) const {
  History& history = state.history;
  const auto move_tracks = [&] {
    for (std::size_t i = 0; i < moves.size(); ++i) {
      history.tracks[i].center.array() += moves[i].offset;
      history.tracks[i].angle.row(0).array() += moves[i].turn;
      history.visits[i].turned += moves[i].turn;
    }
  };
  if (history.tracers.rows() > 0) {  // the flow at those near a particle changes too much to mend
    move_tracks();
    move_tracers(state.shapes, moves, history);
    restart(state);
    return GrowthWatch::begin_again(state);
  }
  const auto work = workspaces_.borrow();
  CoupledStep& rates = work->step;
  rates.solve(setting_for(state), history, 0);
  const std::vector<CoupledStep::Outcome> before = rates.outcomes;
  move_tracks();
  rates.solve(setting_for(state), history, 0);
  add_jump(suspension_, before, rates.outcomes, history);
  GrowthWatch::begin_again(state);
}

bool ControlledStepper::can_extend(const History& history) const {
  const auto has_allowed_points = [&](const Track& track) {
    const Index given = given_points(std::size_t(&track - history.tracks.data()));
    return given > 0 ? track.points() == given : track.points() <= settings_.accuracy.most_points;
  };
  return !history.empty() && history.tracks.size() == suspension_.materials.size() &&
         history.readings.rows() == 3 * std::ssize(suspension_.domain().curves()) + 4 &&
         history.wall_level <= walls_->top_level() &&
         std::ranges::all_of(history.tracks, has_allowed_points);
}

void ControlledStepper::show(double time, State& state, bool is_frame) const {
  const InPhase phase(Phase::output);
  const History& history = state.history;
  const Suspension& walled = with_walls_of(history);
  if (!is_empty(history)) interpolate_state(suspension_, time, state);
  if (history.tracks.empty()) {  // the flow then has no past, and is exact at any time
    History now;
    now.times = {state.time = time};
    const auto work = workspaces_.borrow();
    work->step.solve(setting_for(state), now, 0);
    set_readings(work->step.readings, state);
  }
  if (time != history.times[0] || state.counters.steps == 0) {  // or else the step has checked it
    std::vector<std::size_t> all(state.shapes.size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<Series> angles(all.size());
    push_apart(walled, time, all, contact_gap() / 4, state.shapes, angles);
    rigid_scene(walled, time).hold_apart(state.shapes, least_rigid_gap(walled, settings_.accuracy));
  }
  if (is_frame)
    keep_to_sides(walled, time, state.shapes, history.hosts,
                  tracer_margin(suspension_, settings_.accuracy) / 2, state.tracers);
}

State ControlledStepper::step(const State& state, double duration) const {
  State next = state;
  if (next.history.empty()) begin(next);
  const double time = state.time + duration;
  while (next.history.times[0] < time) {
    extend(next);
    while (catch_up(next)) continue;
  }
  show(time, next);
  return next;
}

}  // namespace mlarm
