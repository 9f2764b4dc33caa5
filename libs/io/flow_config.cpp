#include "io/flow_config.hpp"

#include "geometry/shapes.hpp"
#include "io/wall_config.hpp"

namespace mlarm {
namespace {

std::vector<WallShape> read_couette(const Section& section) {
  const double inner = section.positive("inner_radius");
  const double outer = section.positive("outer_radius");
  if (outer <= inner) section.refuse("outer_radius", "must be larger than inner_radius");
  return {{circle(0, outer, circle_points), 0, 0},
          {circle(0, inner, circle_points), section.number("angular_velocity"), 0}};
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
  FlowConfig config;
  if (type == "quiescent") {
    section.allow({"type"});
  } else if (type == "shear" || type == "extensional") {
    section.allow({"type", "rate"});
    config.flow = (type == "shear" ? shear_flow : extensional_flow)(section.number("rate"));
  } else if (type == "parabolic") {
    section.allow({"type", "speed", "half_width"});
    config.flow = parabolic_flow(section.number("speed"), section.positive("half_width"));
    config.pressure_gradient =
        -2 * section.number("speed") / std::pow(section.number("half_width"), 2);
  } else if (type == "vortex") {
    section.allow({"type", "strength"});
    config.flow = vortex_flow(section.number("strength"));
    config.singularity = 0;
  } else if (type == "taylor_green") {
    section.allow({"type", "speed", "cell"});
    config.flow = taylor_green_flow(section.number("speed"), section.positive("cell"));
  } else if (type == "couette") {
    section.allow({"type", "inner_radius", "outer_radius", "angular_velocity", "wall_points"});
    config.walls = read_couette(section);
  } else if (type == "channel") {
    config = read_channel(section, largest_perimeter());
  } else {
    config = read_walls(section);
  }
  if (section.has("wall_points")) {
    config.wall_points = section.integer("wall_points", 16, most_wall_points);
    if (config.wall_points % 2 != 0) section.refuse("wall_points", "must be even");
  }
  return config;
}

}  // namespace mlarm
