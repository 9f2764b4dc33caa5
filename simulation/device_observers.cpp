#include "simulation/device_observers.hpp"

#include <algorithm>

#include "stepping/controlled_stepper.hpp"

namespace mlarm {
namespace {

/// The ends of a channel change places while its flow runs backwards.
Recycling ends_at(const FlowConfig& flow, double time) {
  const Recycling ends = flow.recycling.value_or(Recycling{});
  if (flow.device_type != "channel" || flow.variations.empty()) return ends;
  const Complex beyond = 2.0 * ends.outlet;
  Complex velocity = flow.pressure_drop ? *flow.pressure_drop : flow.walls[0].surface_flow(beyond);
  for (const Variation& each : flow.variations) {
    velocity += each.signal.at(time) * each.forcing;
    if (each.motion.surface_flow)
      velocity += each.signal.at(time) * each.motion.surface_flow(beyond);
  }
  return dot(velocity, beyond) < 0 ? Recycling{ends.outlet, ends.inlet} : ends;
}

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

Recycler::Recycler(Run& run) {
  const FlowConfig& flow = run.problem().flow;
  const bool has_junction = flow.device_type == "walls" && flow.outlets.size() > 1;
  const bool controlled = run.simulation().controlled() != nullptr;
  if (flow.recycle_all || (has_junction && controlled)) junctions_.emplace(flow);
  if (flow.recycle_all || !has_junction) return;
  run.warn("flow.recycle names one outlet",
           fmt::format("but the device has {}. {}", flow.outlets.size(),
                       controlled
                           ? "The run serves them all, as with 'recycle: true'; write that instead"
                           : "Where a vesicle comes back then depends on its outlet, which "
                             "distorts the result. Write 'recycle: true' instead"));
}

void Recycler::before_step(Run& run, double /*duration*/) {
  if (run.simulation().controlled() != nullptr && run.is_at_step_end()) feed_back(run);
}

void Recycler::after_step(Run& run, double /*duration*/) {
  if (run.simulation().controlled() == nullptr) feed_back(run);
}

void Recycler::feed_back_history(Run& run) const {
  const Suspension& suspension = run.simulation().suspension();
  State& state = run.now_.state;
  // From the history, since a checkpoint holds these shapes at other points.
  run.simulation().controlled()->show(state.history.times[0], state);
  const std::size_t passages = state.history.passages.size();
  if (junctions_) junctions_->follow(state.shapes, suspension, state.history);
  const std::vector<RigidMove> moves =
      junctions_ ? junctions_->feed_back(suspension, openings_at(run.problem().flow, state.time),
                                         state.shapes, state.history)
                 : feed_back_along(run.problem().flow, suspension, state);
  if (state.history.passages.size() == passages) return;
  for (std::size_t i = 0; i < moves.size(); ++i) run.now_.shifts[i] -= moves[i].offset;
  const Eigen::ArrayXcd tracers = state.tracers;
  run.simulation().controlled()->move(moves, state);
  for (Index j = 0; j < tracers.size(); ++j)
    run.now_.tracer_shifts[j] += tracers[j] - state.history.tracers(j, 0);
}

void Recycler::feed_back(Run& run) const {
  try {
    if (run.simulation().controlled() != nullptr) return feed_back_history(run);
    recycle(ends_at(run.problem().flow, 0), run.simulation().suspension(), run.now_.state.shapes,
            run.now_.shifts);
  } catch (const StepFailure& failure) {
    throw RunFailure(
        run.time(), fmt::format("{} (leave more room upstream of the inlet, or use fewer vesicles)",
                                failure.what()));
  }
}

void OutletGuard::before_step(Run& run, double /*duration*/) {
  constexpr double margin = 0.05;  // in perimeters
  const std::vector<Curve>& shapes = run.state().shapes;
  const Suspension& suspension = run.simulation().suspension();
  const FlowConfig& flow = run.problem().flow;
  const bool has_openings = !flow.walls[0].openings.empty();
  for (const Opening& outlet : has_openings ? openings_at(flow, run.time()) : flow.outlets) {
    if (has_openings && outlet.flow_rate >= 0) continue;
    const Complex across = outlet.to - outlet.from;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const auto is_close = [&](Complex z) {
        const double place =
            std::clamp(dot(z - outlet.from, across) / dot(across, across), 0.0, 1.0);
        return magnitude(z - outlet.from - place * across) <
               margin * suspension.materials[i].perimeter;
      };
      if (std::ranges::none_of(shapes[i], is_close)) continue;
      throw RunFailure(
          run.time(),
          fmt::format(
              "{} has reached an outlet, the opening from ({:g}, {:g}) to ({:g}, {:g}) "
              "(flow.recycle feeds "
              "vesicles back before that; where the flow turns round, only 'recycle: true' does)",
              suspension.name_of(i), outlet.from.real(), outlet.from.imag(), outlet.to.real(),
              outlet.to.imag()));
    }
  }
}

}  // namespace mlarm
