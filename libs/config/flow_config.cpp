#include "config/flow_config.hpp"

#include "config/wall_config.hpp"
#include "problem/checks.hpp"

namespace mlarm {
namespace {

Flow read_imposed_flow(const Section& section, const std::string& type) {
  if (type == "shear" || type == "extensional") {
    section.allow({"type", "rate"});
    return (type == "shear" ? shear_flow : extensional_flow)(section.number("rate"));
  }
  if (type == "parabolic") {
    section.allow({"type", "speed", "half_width"});
    return parabolic_flow(section.number("speed"), section.number("half_width"));
  }
  if (type == "vortex") {
    section.allow({"type", "strength"});
    return vortex_flow(section.number("strength"));
  }
  if (type == "taylor_green") {
    section.allow({"type", "speed", "cell"});
    return taylor_green_flow(section.number("speed"), section.number("cell"));
  }
  section.allow({"type"});
  return quiescent_flow();
}

FlowConfig read_couette(const Section& section) {
  section.allow({"type", "inner_radius", "outer_radius", "angular_velocity", "wall_points"});
  const double inner = section.number("inner_radius");
  const double outer = section.number("outer_radius");
  const double turning = section.number("angular_velocity");
  return section.checked([&] { return couette_device(inner, outer, turning); });
}

}  // namespace

FlowConfig read_flow(const Section& section, const std::function<double()>& largest_perimeter) {
  if (!section.has("type")) {  // a misspelt `type` is better named than missed
    section.allow({"type", "rate", "speed", "half_width", "strength", "cell", "inner_radius",
                   "outer_radius", "angular_velocity", "walls", "wall_points", "length", "width",
                   "flow_rate", "constriction", "pillars", "recycle"});
  }
  const std::string type =
      section.choice("type", {"quiescent", "shear", "extensional", "parabolic", "vortex",
                              "taylor_green", "couette", "walls", "channel"});
  FlowConfig config = type == "couette"   ? read_couette(section)
                      : type == "channel" ? read_channel(section, largest_perimeter())
                      : type == "walls"   ? read_walls(section)
                                          : unbounded_flow(read_imposed_flow(section, type));
  if (section.has("wall_points"))
    config.wall_points = section.integer("wall_points", 16, most_wall_points);
  section.checked([&] { check_flow(config); });
  return config;
}

}  // namespace mlarm
