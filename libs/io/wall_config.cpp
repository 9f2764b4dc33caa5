#include "io/wall_config.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "geometry/shapes.hpp"
#include "io/curve_file.hpp"
#include "io/outlines.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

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

std::vector<Opening> read_openings(const Section& entry, const Curve& wall) {
  std::vector<Opening> openings;
  for (const Section& each : entry.list("openings")) {
    each.allow({"from", "to", "flow_rate"});
    const Opening opening{each.point("from"), each.point("to"), each.number("flow_rate")};
    const double width = magnitude(opening.to - opening.from);
    if (width < 16 * perimeter(wall) / most_wall_points)
      each.refuse("", "is too narrow for so long a wall");
    for (const char* end : {"from", "to"}) {
      const double distance = std::abs(signed_distance(wall, each.point(end)).value);
      if (distance > width / 4)
        each.refuse(end, fmt::format("is not on the wall, but {:.3g} from it", distance));
    }
    openings.push_back(opening);
  }
  return openings;
}

void check_flux(const Section& section, FlowConfig& config) {
  double net = 0;
  double gross = 0;
  for (const WallShape& wall : config.walls) {
    for (const Opening& opening : wall.openings) {
      net += opening.flow_rate;
      gross += std::abs(opening.flow_rate);
      if (opening.flow_rate < 0) config.outlets.push_back(opening);
    }
  }
  if (std::abs(net) <= 1e-6 * gross) return;
  section.refuse(
      "walls", fmt::format("the openings have a net flux of {:g}. The fluid is incompressible, so "
                           "their flow rates must add up to 0; that of an outlet is negative",
                           net));
}

void read_recycling(const Section& section, FlowConfig& config) {
  section.allow({"inlet", "outlet"});
  const Recycling ends{section.point("inlet"), section.point("outlet")};
  if (ends.inlet == ends.outlet) section.refuse("outlet", "must differ from the inlet");
  for (const char* end : {"inlet", "outlet"}) {
    if (signed_distance(config.walls[0].curve, section.point(end)).value >= 0) {
      section.refuse(end, "is not inside the enclosing wall");
    }
  }
  config.recycling = ends;
  auto [low, high] = bounding_box(config.walls[0].curve);
  if (ends.inlet.imag() == ends.outlet.imag()) {
    low.real(lower(ends.inlet, ends.outlet).real());
    high.real(upper(ends.inlet, ends.outlet).real());
  } else if (ends.inlet.real() == ends.outlet.real()) {
    low.imag(lower(ends.inlet, ends.outlet).imag());
    high.imag(upper(ends.inlet, ends.outlet).imag());
  }
  config.section = {low, high};
}

}  // namespace

double box_distance(const Curve& a, const Curve& b) {
  const auto [low_a, high_a] = bounding_box(a);
  const auto [low_b, high_b] = bounding_box(b);
  return magnitude(upper(upper(low_a - high_b, low_b - high_a), 0));
}

Curve read_circle(const Section& shape) {
  shape.allow({"center", "radius"});
  return circle(shape.has("center") ? shape.point("center") : 0, shape.positive("radius"),
                circle_points);
}

void check_walls(const std::vector<WallShape>& walls, const std::vector<Section>& owners) {
  const auto keeps_clear = [](const Barrier& a, const Barrier& b) {
    return std::ranges::all_of(a.curve, [&](Complex z) { return b.clearance(z).value > 0; });
  };
  std::vector<Barrier> barriers;
  for (const WallShape& shape : walls) {
    const Barrier wall(shape.curve, barriers.empty() ? Side::inside : Side::outside);
    for (std::size_t k = 0; k < barriers.size(); ++k) {
      if (k > 0 && box_distance(wall.polygon, barriers[k].polygon) > 0) continue;
      if (keeps_clear(wall, barriers[k]) && keeps_clear(barriers[k], wall)) continue;
      owners[barriers.size()].refuse(
          "", k == 0 ? "is not inside the enclosing wall, which must come first"
                     : "overlaps " + owners[k].name());
    }
    barriers.push_back(wall);
  }
}

FlowConfig read_walls(const Section& section) {
  section.allow({"type", "walls", "wall_points", "recycle"});
  FlowConfig config;
  std::vector<Section> owners;
  for (const Section& entry : section.list("walls")) {
    entry.allow(with_file_keys({"circle", "polygon", "corner_radius", "angular_velocity",
                                "velocity", "sliding_speed", "openings"}));
    const std::vector<Curve> curves = read_wall_curves(entry, owners.empty());
    if (owners.size() + curves.size() > most_walls) {
      section.refuse("walls", fmt::format("more than the limit of {}", most_walls));
    }
    for (const Curve& curve : curves) {
      WallShape wall{curve, entry.number("angular_velocity", 0), 0};
      if (entry.has("velocity")) wall.velocity = entry.point("velocity");
      if (entry.has("sliding_speed")) wall.sliding_speed = entry.number("sliding_speed");
      if (entry.has("openings") && &curve == curves.data()) {
        if (!owners.empty()) entry.refuse("openings", "only the enclosing wall can have them");
        wall.openings = read_openings(entry, curve);
      }
      config.walls.push_back(std::move(wall));
      owners.push_back(entry);
    }
  }
  check_walls(config.walls, owners);
  check_flux(section, config);
  if (section.has("recycle")) read_recycling(section.section("recycle"), config);
  return config;
}

}  // namespace mlarm
