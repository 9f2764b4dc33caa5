#include "simulation/controlled_engine.hpp"

#include "simulation/accuracy_watch.hpp"
#include "simulation/outlets.hpp"
#include "simulation/progress_display.hpp"
#include "stepping/controlled_stepper.hpp"
#include "support/interrupt.hpp"

namespace mlarm {
namespace {

/// A vesicle that lands close to another would need many points, so it first looks for ample room.
std::vector<RigidMove> feed_back_along(const FlowConfig& flow, const Suspension& suspension,
                                       State& state) {
  const Recycling ends = ends_at(flow, state.time);
  std::vector<Complex> shifts(state.shapes.size());
  try {
    recycle_with_gap(ends, suspension, suspension.finest_spacing(100), state.shapes, shifts);
  } catch (const StepFailure&) {
    recycle_with_gap(ends, suspension, suspension.finest_spacing(320), state.shapes, shifts);
  }
  std::vector<RigidMove> moves;
  for (const Complex shift : shifts) {
    if (shift != Complex{})
      state.history.add_passage(moves.size(), ends.outlet == flow.recycling->outlet ? 0 : 1);
    moves.push_back({-shift});
  }
  return moves;
}

}  // namespace

ControlledEngine::ControlledEngine(const Problem& problem, const RunSettings& settings,
                                   const RunConfig* config)
    : PlaneEngine(problem, settings, Scheme::error_control, config),
      stepper_(*simulation().controlled()) {
  const FlowConfig& flow = this->problem().flow;
  if (flow.recycles() && (flow.recycle_all || has_junction(flow))) junctions_.emplace(flow);
  warn_of_other_outlets(*this,
                        "The run serves them all, as with 'recycle: true'; write that instead");
}

bool ControlledEngine::can_go_on_from(const State& state) const {
  const auto fits_watch = [&](const History& second) {
    return second.empty() ||
           (stepper_.can_extend(second) && second.tracers.rows() == state.history.tracers.rows());
  };
  return stepper_.can_extend(state.history) && fits_watch(state.rough_history) &&
         fits_watch(state.fine_history);
}

double ControlledEngine::planned_step(const Leg& leg) const {
  return simulation().next_step(state(), leg.aim - state().time);
}

std::optional<double> ControlledEngine::step_toward(const Leg& leg, double /*planned*/,
                                                    const MayGoOn& may_go_on) {
  State& state = present().state;
  const double before = state.time;
  // Recycling waits until all frames within the last step have been made.
  if (problem().flow.recycles() && is_at_step_end()) feed_back();
  guard_outlets(*this);
  try {
    if (is_at_step_end()) stepper_.extend(state);
    if (!set_up_walls(may_go_on) || !check_error(may_go_on)) return {};
    stepper_.show(std::min(leg.aim, state.history.times[0]), state,
                  leg.aim <= state.history.times[0]);
  } catch (const StepFailure& failure) {
    throw RunFailure(time(), explain_failure(*this, failure.what()));
  }
  set_since_frame(state.time - clock.frame_time());
  return state.time - before;
}

void ControlledEngine::after_step(double duration) { watch_controlled(*this, duration); }

/// Moves the particles that have come to an outlet back to an inlet.
void ControlledEngine::feed_back() try {
  const Suspension& suspension = simulation().suspension();
  Midway& now = present();
  State& state = now.state;
  // From the history, since a checkpoint holds these shapes at other points.
  stepper_.show(state.history.times[0], state);
  const std::size_t passages = state.history.passages.size();
  if (junctions_) junctions_->follow(state.shapes, suspension, state.history);
  const std::vector<RigidMove> moves =
      junctions_ ? junctions_->feed_back(suspension, openings_at(problem().flow, state.time),
                                         state.shapes, state.history)
                 : feed_back_along(problem().flow, suspension, state);
  if (state.history.passages.size() == passages) return;
  for (std::size_t i = 0; i < moves.size(); ++i) now.shifts[i] -= moves[i].offset;
  const Eigen::ArrayXcd tracers = state.tracers;
  stepper_.move(moves, state);
  for (Index j = 0; j < tracers.size(); ++j)
    now.tracer_shifts[j] += tracers[j] - state.history.tracers(j, 0);
} catch (const StepFailure& failure) {
  throw no_room_at_inlet(time(), failure);
}

/// A step may ask for finer walls, which take as long as the start. Returns false if the run was
/// stopped before they were ready.
bool ControlledEngine::set_up_walls(const MayGoOn& may_go_on) const {
  struct Stopped {};
  if (state().history.wall_level == 0) return true;
  const InterruptScope scope([&] {
    if (!may_go_on()) throw Stopped();
  });
  try {
    stepper_.with_walls_of(state().history);
  } catch (const Stopped&) {
    return false;
  }
  return true;
}

/// Lets the second run catch up. Returns false if the run was stopped before that.
bool ControlledEngine::check_error(const MayGoOn& may_go_on) {
  State& state = present().state;
  if (!warnings.lines().empty()) state.rough_history = state.fine_history = {};  // the user knows
  while (stepper_.catch_up(state)) {
    if (!may_go_on()) return false;
  }
  return true;
}

std::string ControlledEngine::resolution() const {
  const std::size_t count = state().shapes.size();
  if (count == 0) return "no membranes";
  std::string points = points_text(state()) + " points";
  const std::size_t vesicles = simulation().suspension().vesicle_count();
  if (vesicles == 0) return points;
  const bool learns = !simulation().model_checksum().empty();
  // Those of other particles are always exact, and do not count.
  const double learned =
      (1 - state().counters.exact_share(count)) * double(count) / double(vesicles);
  return fmt::format("{}, {:.0f} % learned blocks", points, learns ? 100 * learned : 0);
}

std::string ControlledEngine::summary(double seconds) const {
  return fmt::format("{}; tolerance {:g}, {}", totals(seconds),
                     stepper_.settings().accuracy.tolerance, resolution());
}

}  // namespace mlarm
