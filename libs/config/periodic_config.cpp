#include "config/file_entry.hpp"
#include "config/varying.hpp"
#include "config/wall_config.hpp"
#include "problem/periodic.hpp"

namespace mlarm {
namespace {

std::vector<Curve> read_periodic_pillars(const Section& section) {
  std::vector<Curve> pillars;
  if (!section.has("pillars") || section.is_empty_list("pillars")) return pillars;
  for (const Section& entry : section.list("pillars")) {
    if (!entry.has("polygon") && !entry.has("file") && !entry.has("circle")) {
      entry.allow({"center", "radius", "polygon", "file"});
      pillars.push_back(read_circle(entry));
      continue;
    }
    entry.allow(with_file_keys({"circle", "polygon", "corner_radius", "center"}));
    const Complex offset = entry.has("center") ? entry.point("center") : 0;
    for (const Curve& curve : read_wall_curves(entry, false)) pillars.emplace_back(curve + offset);
  }
  return pillars;
}

Polygon read_side(const Section& section, const std::string& key) {
  PointList points;
  if (section.is_mapping(key)) {
    const Section entry = section.section(key);
    entry.allow({"file", "curve", "variable", "layout", "decimal"});
    const std::vector<PointList> lists = read_entry_points(entry, {.walls = true}).lists;
    if (lists.size() != 1)
      entry.refuse("file", fmt::format("holds {} curves; choose one with 'curve'", lists.size()));
    points = lists[0];
  } else {
    points = section.points(key);
  }
  return Polygon::Map(points.data(), std::ssize(points));
}

Variation sliding(std::size_t wall, double speed) {
  return {.wall = wall, .motion = {.sliding_speed = speed}};
}

}  // namespace

FlowConfig read_periodic_channel(const Section& section) {
  section.allow({"type", "length", "width", "lower", "upper", "corner_radius", "pressure_drop",
                 "flow_rate", "wall_speeds", "pillars", "wall_points"});
  PeriodicChannel channel{.length = section.positive("length")};
  const bool is_shaped = section.has("lower") && section.has("upper");
  if (is_shaped && section.has("width"))
    section.refuse("width", "cannot be given beside both lower and upper");
  const double half = is_shaped ? 0 : section.positive("width") / 2;
  channel.lower =
      section.has("lower") ? read_side(section, "lower") : Polygon::Constant(1, {0, -half});
  channel.upper =
      section.has("upper") ? read_side(section, "upper") : Polygon::Constant(1, {0, half});
  if (section.has("corner_radius")) channel.corner_radius = section.number("corner_radius");
  VaryingNumbers varying;
  if (section.has("pressure_drop"))
    channel.pressure_drop = varying.number(section, "pressure_drop", {.forcing = 1});
  if (section.has("flow_rate"))
    channel.flow_rate = varying.number(section, "flow_rate", {.forcing = 1});
  if (section.has("wall_speeds")) {
    const Complex speeds = varying.pair(section, "wall_speeds", sliding(0, 1), sliding(1, -1));
    channel.wall_speeds = {speeds.real(), speeds.imag()};
  } else if (!channel.pressure_drop && !channel.flow_rate) {
    section.refuse("", "nothing drives the flow; give pressure_drop, flow_rate or wall_speeds");
  }
  channel.pillars = read_periodic_pillars(section);
  return varying.added_to(section.checked([&] { return periodic_channel(channel); }));
}

FlowConfig read_periodic_cell(const Section& section) {
  section.allow({"type", "cell", "shift", "pillars", "pressure_drop", "mean_velocity", "shear_rate",
                 "row_offset", "wall_points"});
  PeriodicCell cell{section.point("cell"), section.number("shift", 0),
                    read_periodic_pillars(section)};
  VaryingNumbers varying;
  for (const auto& [key, field] :
       {std::pair("pressure_drop", &cell.pressure_drop), {"mean_velocity", &cell.mean_velocity}}) {
    if (section.has(key))
      *field = varying.pair(section, key, {.forcing = 1}, {.forcing = imaginary_unit});
  }
  if (section.has("row_offset")) cell.row_offset = section.number("row_offset");
  if (section.has("shear_rate"))
    cell.shear_rate =
        varying.number(section, "shear_rate", {.flow = shear_flow(1), .shear_rate = 1});
  return varying.added_to(section.checked([&] { return periodic_cell(cell); }));
}

}  // namespace mlarm
