#include "simulation/device_observers.hpp"

#include <algorithm>

namespace mlarm {

void Recycler::after_step(Run& run, double /*duration*/) {
  try {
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
