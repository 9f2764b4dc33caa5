#include "simulation/outlets.hpp"

#include <algorithm>

namespace mlarm {

bool has_junction(const FlowConfig& flow) {
  return flow.device_type == "walls" && flow.outlets.size() > 1;
}

void warn_of_other_outlets(PlaneEngine& engine, const std::string& outcome) {
  const FlowConfig& flow = engine.problem().flow;
  if (!flow.recycles() || flow.recycle_all || !has_junction(flow)) return;
  engine.warnings.add("flow.recycle names one outlet",
                      fmt::format("but the device has {}. {}", flow.outlets.size(), outcome));
}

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

RunFailure no_room_at_inlet(double time, const StepFailure& failure) {
  return {time, fmt::format("{} (leave more room upstream of the inlet, or use fewer vesicles)",
                            failure.what())};
}

void guard_outlets(const PlaneEngine& engine) {
  if (engine.problem().flow.outlets.empty()) return;
  constexpr double margin = 0.05;  // in perimeters
  const std::vector<Curve>& shapes = engine.state().shapes;
  const Suspension& suspension = engine.simulation().suspension();
  const FlowConfig& flow = engine.problem().flow;
  const bool has_openings = !flow.walls[0].openings.empty();
  for (const Opening& outlet : has_openings ? openings_at(flow, engine.time()) : flow.outlets) {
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
          engine.time(),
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
