#include "config/wall_config.hpp"

#include "config/file_entry.hpp"
#include "config/varying.hpp"
#include "geometry/shapes.hpp"
#include "import/outlines.hpp"
#include "problem/checks.hpp"

namespace mlarm {
namespace {

std::vector<Opening> read_openings(const Section& entry, const Curve& wall,
                                   VaryingNumbers& varying) {
  std::vector<Opening> openings;
  for (const Section& each : entry.list("openings")) {
    each.allow({"from", "to", "flow_rate"});
    openings.push_back({each.point("from"), each.point("to"), 1});
    openings.back().flow_rate =
        varying.number(each, "flow_rate", {.wall = 0, .motion = {.openings = {openings.back()}}});
    each.checked([&] { check_opening(openings.back(), wall); });
  }
  return openings;
}

std::optional<Recycling> read_recycling(const Section& flow) {
  if (!flow.is_mapping("recycle")) return {};
  const Section section = flow.section("recycle");
  section.allow({"inlet", "outlet"});
  return Recycling{section.point("inlet"), section.point("outlet")};
}

void read_motion(const Section& entry, std::size_t index, VaryingNumbers& varying,
                 WallShape& wall) {
  const auto unit = [&](WallShape motion) {
    return Variation{.wall = index, .motion = std::move(motion)};
  };
  wall.angular_velocity =
      entry.has("angular_velocity")
          ? varying.number(entry, "angular_velocity", unit({.angular_velocity = 1}))
          : entry.number("angular_velocity", 0);
  if (entry.has("velocity"))
    wall.velocity =
        varying.pair(entry, "velocity", unit({.velocity = 1}), unit({.velocity = imaginary_unit}));
  if (entry.has("sliding_speed"))
    wall.sliding_speed = varying.number(entry, "sliding_speed", unit({.sliding_speed = 1}));
}

}  // namespace

std::vector<Curve> read_wall_curves(const Section& entry, bool encloses) {
  if (int(entry.has("circle")) + int(entry.has("file")) + int(entry.has("polygon")) != 1) {
    entry.refuse("", "give one of 'circle', 'polygon' and 'file'");
  }
  if (entry.has("circle")) return {read_circle(entry.section("circle"))};
  std::optional<double> radius;
  if (entry.has("corner_radius")) radius = entry.number("corner_radius");
  if (radius && *radius < 0) entry.refuse("corner_radius", "must not be negative");
  if (entry.has("file")) {
    const EntryPoints file =
        read_entry_points(entry, {.walls = true, .encloses = encloses && !entry.has("curve")});
    return wall_outlines(file.lists, file.names, radius, file.choice);
  }
  PointList corners = entry.points("polygon");
  corners.push_back(corners.front());
  const std::string name = fmt::format("{}: {}.polygon", entry.file().string(), entry.name());
  return wall_outlines({corners}, {name}, radius, {.smoothing = read_smoothing(entry).value_or(0)});
}

Curve read_circle(const Section& shape) {
  shape.allow({"center", "radius"});
  return circle(shape.has("center") ? shape.point("center") : 0, shape.positive("radius"),
                circle_points);
}

void check_walls(const std::vector<WallShape>& walls, const std::vector<Section>& owners) {
  const auto fault = find_misplaced_wall(walls, [&](std::size_t k) { return owners[k].name(); });
  if (fault) owners[fault->index].refuse("", fault->cause);
}

FlowConfig read_walls(const Section& section) {
  section.allow({"type", "walls", "wall_points", "recycle"});
  std::vector<WallShape> walls;
  std::vector<Section> owners;
  VaryingNumbers varying;
  for (const Section& entry : section.list("walls")) {
    entry.allow(with_file_keys({"circle", "polygon", "corner_radius", "angular_velocity",
                                "velocity", "sliding_speed", "openings"}));
    const std::vector<Curve> curves = read_wall_curves(entry, owners.empty());
    if (owners.size() + curves.size() > most_walls) {
      section.refuse("walls", fmt::format("more than the limit of {}", most_walls));
    }
    for (const Curve& curve : curves) {
      WallShape wall{curve};
      read_motion(entry, walls.size(), varying, wall);
      if (entry.has("openings") && &curve == curves.data()) {
        if (!owners.empty()) entry.refuse("openings", "only the enclosing wall can have them");
        wall.openings = read_openings(entry, curve, varying);
      }
      walls.push_back(std::move(wall));
      owners.push_back(entry);
    }
  }
  check_walls(walls, owners);
  FlowConfig config = varying.added_to(walled_device(std::move(walls), read_recycling(section)));
  config.recycle_all =
      section.has("recycle") && !config.recycling && section.flag("recycle", false);
  section.checked([&] { check_flow(config); });
  return config;
}

}  // namespace mlarm
