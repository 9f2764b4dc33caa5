#include "simulation/device_observers.hpp"

#include <algorithm>

#include "stepping/controlled_stepper.hpp"

namespace mlarm {

void Recycler::before_step(Run& run, double /*duration*/) {
  if (run.simulation().controlled() != nullptr && run.is_at_step_end()) feed_back(run);
}

void Recycler::after_step(Run& run, double /*duration*/) {
  if (run.simulation().controlled() == nullptr) feed_back(run);
}

/// A vesicle that lands close to another would need many points, so it first looks for ample room.
void Recycler::feed_back_history(Run& run) const {
  const Suspension& suspension = run.simulation().suspension();
  State& state = run.now_.state;
  std::vector<Complex> moves(state.shapes.size());
  // From the history, since a checkpoint holds these shapes at other points.
  run.simulation().controlled()->show(state.history.times[0], state);
  try {
    recycle_with_gap(ends_, suspension, suspension.finest_spacing(100), state.shapes, moves);
  } catch (const StepFailure&) {
    recycle_with_gap(ends_, suspension, suspension.finest_spacing(320), state.shapes, moves);
  }
  if (std::ranges::count(moves, Complex{}) == std::ssize(moves)) return;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    run.now_.shifts[i] += moves[i];
    moves[i] = -moves[i];
  }
  run.simulation().controlled()->move(moves, state);
}

void Recycler::feed_back(Run& run) const {
  try {
    if (run.simulation().controlled() != nullptr) return feed_back_history(run);
    recycle(ends_, run.simulation().suspension(), run.now_.state.shapes, run.now_.shifts);
  } catch (const StepFailure& failure) {
    throw RunFailure(
        run.time(), fmt::format("{} (leave more room upstream of the inlet, or use fewer vesicles)",
                                failure.what()));
  }
}

void OutletGuard::before_step(Run& run, double /*duration*/) {
  constexpr double margin = 0.05;  // in perimeters
  const std::vector<Curve>& shapes = run.state().shapes;
  for (const Opening& outlet : run.problem().flow.outlets) {
    const Complex across = outlet.to - outlet.from;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const auto is_close = [&](Complex z) {
        const double place =
            std::clamp(dot(z - outlet.from, across) / dot(across, across), 0.0, 1.0);
        return magnitude(z - outlet.from - place * across) <
               margin * run.problem().vesicles.materials[i].perimeter;
      };
      if (std::ranges::none_of(shapes[i], is_close)) continue;
      throw RunFailure(
          run.time(),
          fmt::format(
              "vesicle {} has reached an outlet (flow.recycle feeds vesicles back before that)",
              i + 1));
    }
  }
}

}  // namespace mlarm
