#include "vesicle/suspension.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {

void Suspension::set_walls(std::vector<Wall> list) {
  walls = Walls(std::move(list));
  barriers.clear();
  for (std::size_t k = 0; k < walls.curves().size(); ++k) {
    barriers.emplace_back(walls.curves()[k], walls.sides()[k]);
  }
}

double Suspension::finest_spacing(Index points) const {
  return std::ranges::min(materials, {}, &Material::perimeter).perimeter / double(points);
}

double Suspension::shortest_relaxation_time() const {
  double shortest = materials[0].relaxation_time(viscosity);
  for (const Material& material : materials)
    shortest = std::min(shortest, material.relaxation_time(viscosity));
  return shortest;
}

bool is_plausible(const Curve& shape, const Material& material, double most_drift) {
  return std::abs(area(shape) / material.area() - 1) < most_drift &&
         std::abs(perimeter(shape) / material.perimeter - 1) < most_drift && !crosses_itself(shape);
}

void settle(const Suspension& suspension, double contact_gap, State& state) {
  constexpr double most_drift = 0.03;  // in one step; more means the step was far too long
  const auto restore = [&](std::size_t i, const Curve& shape) {
    Curve restored = suspension.materials[i].restored(shape);
    if (crosses_itself(resample(restored, 2 * restored.size()))) {
      throw StepFailure(fmt::format("vesicle {} crosses itself", i + 1));
    }
    return restored;
  };
  parallel_for(state.shapes.size(), [&](std::size_t i) {
    if (!is_plausible(state.shapes[i], suspension.materials[i], most_drift) ||
        !state.tension[i].allFinite()) {
      throw StepFailure(fmt::format("vesicle {} lost its shape", i + 1));
    }
    state.shapes[i] = restore(i, state.shapes[i]);
  });
  state.counters.contacts +=
      std::int64_t(separate(state.shapes, suspension.barriers, contact_gap, restore));
}

}  // namespace mlarm
