#include "simulation/fixed_step_engine.hpp"

#include "simulation/outlets.hpp"
#include "simulation/progress_display.hpp"
#include "stepping/linear_flow.hpp"
#include "stepping/point_control.hpp"

namespace mlarm {
namespace {

/// These schemes have no estimate of their error, so this looks for its usual causes.
void watch_fixed(PlaneEngine& engine, double duration) {
  constexpr std::int64_t every = 4;  // steps; and then one vesicle in turn, which costs little
  const double most_tail = is_crowd(engine.state().shapes.size()) ? 3e-3 : 1.2e-3;
  const double most_strain = engine.simulation().order() == 1 ? 0.1 : 0.15;
  const State& state = engine.state();
  const Suspension& suspension = engine.simulation().suspension();
  const std::int64_t steps = state.counters.steps;
  const char* remedy =
      "Give time.tolerance, with the model fast and without vesicle.points, so that the run "
      "chooses both";
  const double strain =
      std::min(duration, state.last_step) * flow_gradient(suspension, state.background);
  if (strain > most_strain) {
    engine.warnings.add(
        "the steps do not resolve this run",
        fmt::format("at t = {:.3g} one step has a strain of {:.2g}. Use a shorter time.step. "
                    "Or: {}",
                    engine.time(), strain, remedy));
  }
  if (steps % every != 0) return;
  const std::size_t i = std::size_t(steps / every) % state.shapes.size();
  const Index points = state.shapes[i].size();
  const double tail = shape_tail(angle_of(state.shapes[i], 2 * points - 3), points);
  if (tail <= most_tail) return;
  engine.warnings.add(
      "the points do not resolve this run",
      fmt::format("at t = {:.3g}, vesicle {} has bends too sharp for {} points. Raise "
                  "vesicle.points. Or: {}",
                  engine.time(), i + 1, points, remedy));
}

}  // namespace

FixedStepEngine::FixedStepEngine(const Problem& problem, const RunSettings& settings, Scheme scheme,
                                 const RunConfig* config)
    : PlaneEngine(problem, settings, scheme, config) {
  if (settings.tolerance) {
    warnings.add("time.tolerance is not kept",
                 "the paper's models have no error control. Use --set model=fast");
  }
  warn_of_other_outlets(*this,
                        "Where a vesicle comes back then depends on its outlet, which distorts the "
                        "result. Write 'recycle: true' instead");
}

bool FixedStepEngine::can_go_on_from(const State& state) const {
  return state.history.empty() && state.rough_history.empty() && state.fine_history.empty() &&
         !state.shapes.empty() && state.shapes[0].size() == problem().vesicles.shapes[0].size();
}

double FixedStepEngine::planned_step(const Leg& leg) const {
  return simulation().next_step(state(), leg.span - clock.since_frame());
}

std::optional<double> FixedStepEngine::step_toward(const Leg& /*leg*/, double planned,
                                                   const MayGoOn& /*may_go_on*/) {
  guard_outlets(*this);
  try {
    advance_in_place(simulation().stepper(), present().state, spare_, planned);
  } catch (const StepFailure& failure) {
    throw RunFailure(
        time(),
        fmt::format("{}, even in far shorter steps (more points on the vesicles or walls may help)",
                    failure.what()));
  }
  set_since_frame(clock.since_frame() + planned);
  present().state.time = time();  // as a resumed run would have it, to the last bit
  return planned;
}

void FixedStepEngine::after_step(double duration) {
  if (!state().shapes.empty()) watch_fixed(*this, duration);
  if (!problem().flow.recycles()) return;
  try {
    recycle(ends_at(problem().flow, 0), simulation().suspension(), present().state.shapes,
            present().shifts);
  } catch (const StepFailure& failure) {
    throw no_room_at_inlet(time(), failure);
  }
}

std::string FixedStepEngine::resolution() const {
  return state().shapes.empty() ? "no membranes" : points_text(state()) + " points";
}

std::string FixedStepEngine::summary(double seconds) const {
  if (simulation().model_checksum().empty()) return totals(seconds);
  return fmt::format("{}; {:.3g} % exact steps", totals(seconds),
                     100 * state().counters.exact_share(state().shapes.size()));
}

}  // namespace mlarm
