#include "config/flow_config.hpp"

#include "config/varying.hpp"
#include "config/wall_config.hpp"
#include "problem/checks.hpp"

namespace mlarm {
namespace {

FlowConfig read_imposed_flow(const Section& section, const std::string& type) {
  if (type == "quiescent") {
    section.allow({"type"});
    return {};
  }
  const bool has_size = type == "parabolic" || type == "taylor_green";
  const char* strength = has_size ? "speed" : type == "vortex" ? "strength" : "rate";
  const char* size = type == "parabolic" ? "half_width" : "cell";
  section.allow(has_size ? std::vector<std::string>{"type", strength, size}
                         : std::vector<std::string>{"type", strength});
  const auto flow_of = [&](double value) {
    if (has_size)
      return (type == "parabolic" ? parabolic_flow : taylor_green_flow)(value,
                                                                        section.number(size));
    return (type == "shear"    ? shear_flow
            : type == "vortex" ? vortex_flow
                               : extensional_flow)(value);
  };
  const FlowConfig unit = unbounded_flow(flow_of(1));
  VaryingNumbers varying;
  const double value = varying.number(
      section, strength, {.flow = unit.flow, .pressure_gradient = unit.pressure_gradient});
  return varying.added_to(unbounded_flow(flow_of(value)));
}

FlowConfig read_couette(const Section& section) {
  section.allow({"type", "inner_radius", "outer_radius", "angular_velocity", "wall_points"});
  const double inner = section.number("inner_radius");
  const double outer = section.number("outer_radius");
  VaryingNumbers varying;
  const double turning =
      varying.number(section, "angular_velocity", {.wall = 1, .motion = {.angular_velocity = 1}});
  return varying.added_to(section.checked([&] { return couette_device(inner, outer, turning); }));
}

}  // namespace

FlowConfig read_flow(const Section& section, const std::function<double()>& largest_perimeter) {
  if (!section.has("type")) {  // a misspelt `type` is better named than missed
    section.allow({"type",         "rate",          "speed",
                   "half_width",   "strength",      "cell",
                   "inner_radius", "outer_radius",  "angular_velocity",
                   "walls",        "wall_points",   "length",
                   "width",        "flow_rate",     "constriction",
                   "pillars",      "recycle",       "lower",
                   "upper",        "corner_radius", "pressure_drop",
                   "wall_speeds",  "shift",         "mean_velocity",
                   "shear_rate",   "row_offset"});
  }
  const std::string type = section.choice(
      "type", {"quiescent", "shear", "extensional", "parabolic", "vortex", "taylor_green",
               "couette", "walls", "channel", "periodic_channel", "periodic_cell"});
  FlowConfig config = type == "couette"            ? read_couette(section)
                      : type == "channel"          ? read_channel(section, largest_perimeter())
                      : type == "walls"            ? read_walls(section)
                      : type == "periodic_channel" ? read_periodic_channel(section)
                      : type == "periodic_cell"    ? read_periodic_cell(section)
                                                   : read_imposed_flow(section, type);
  if (section.has("wall_points"))
    config.wall_points = section.integer("wall_points", 16, most_wall_points);
  section.checked([&] { check_flow(config); });
  return config;
}

}  // namespace mlarm
