#include "io/flow_config.hpp"

#include <algorithm>

#include "geometry/contact.hpp"
#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "geometry/shapes.hpp"
#include "io/curve_file.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

constexpr Index circle_points = 128;
constexpr Index wall_file_points = 512;
constexpr Index most_wall_points = 2048;

VectorField surface_velocity(const WallShape& wall, const Curve& points) {
  return wall.velocity + (points - centroid(wall.curve)) * Complex{0, wall.angular_velocity};
}

/// No two points of the curves are closer than this.
double box_distance(const Curve& a, const Curve& b) {
  const auto [low_a, high_a] = bounding_box(a);
  const auto [low_b, high_b] = bounding_box(b);
  return magnitude(upper(upper(low_a - high_b, low_b - high_a), 0));
}

WallShape read_wall(const Section& entry) {
  entry.allow({"circle", "file", "angular_velocity", "velocity"});
  if (entry.has("circle") == entry.has("file")) entry.refuse("", "give one of 'circle' and 'file'");
  WallShape wall;
  if (entry.has("circle")) {
    const Section shape = entry.section("circle");
    shape.allow({"center", "radius"});
    wall.curve = circle(shape.has("center") ? shape.point("center") : 0, shape.positive("radius"),
                        circle_points);
  } else {
    const std::vector<Curve> curves = read_curves(entry.path("file"), wall_file_points);
    if (curves.size() > 1) entry.refuse("file", "holds several curves; a wall is one");
    wall.curve = curves[0];
  }
  wall.angular_velocity = entry.number("angular_velocity", 0);
  if (entry.has("velocity")) wall.velocity = entry.point("velocity");
  return wall;
}

std::vector<WallShape> read_walls(const Section& section) {
  std::vector<WallShape> walls;
  std::vector<Barrier> barriers;
  for (const Section& entry : section.list("walls")) {
    walls.push_back(read_wall(entry));
    const Barrier wall(walls.back().curve, barriers.empty() ? Side::inside : Side::outside);
    const auto keeps_clear = [](const Barrier& a, const Barrier& b) {
      return std::ranges::all_of(a.curve, [&](Complex z) { return b.clearance(z).value > 0; });
    };
    for (std::size_t k = 0; k < barriers.size(); ++k) {
      if (k > 0 && box_distance(wall.polygon, barriers[k].polygon) > 0) continue;
      if (keeps_clear(wall, barriers[k]) && keeps_clear(barriers[k], wall)) continue;
      entry.refuse("", k == 0 ? "is not inside the enclosing wall, which must come first"
                              : fmt::format("overlaps walls[{}]", k));
    }
    barriers.push_back(wall);
  }
  return walls;
}

std::vector<WallShape> read_couette(const Section& section) {
  const double inner = section.positive("inner_radius");
  const double outer = section.positive("outer_radius");
  if (outer <= inner) section.refuse("outer_radius", "must be larger than inner_radius");
  return {{circle(0, outer, circle_points), 0, 0},
          {circle(0, inner, circle_points), section.number("angular_velocity"), 0}};
}

/// Enough points for the membranes' flow on the wall, for the wall's own shape, and for the plain
/// quadrature between it and the other walls. A wall coarser than the membranes aliases the flow of
/// one that touches it, and sends back more than it received.
Index choose_wall_points(const std::vector<WallShape>& walls, std::size_t k,
                         double membrane_spacing) {
  constexpr double spacings_per_gap = 3;  // quadrature error exp(−2π·3) = 7e-9
  const Curve& curve = walls[k].curve;
  double step = std::min(membrane_spacing, 0.5 / curvature(curve).abs().maxCoeff());
  for (std::size_t other = 0; other < walls.size(); ++other) {
    if (other == k || box_distance(curve, walls[other].curve) > spacings_per_gap * step) continue;
    for (const Complex point : walls[other].curve) {
      step = std::min(step, std::abs(signed_distance(curve, point).value) / spacings_per_gap);
    }
  }
  const double blocks = std::ceil(perimeter(curve) / step / 32);
  return Index(std::clamp(32 * blocks, 64.0, double(most_wall_points)));
}

}  // namespace

FlowConfig read_flow(const Section& section) {
  if (!section.has("type")) {  // a misspelt `type` is better named than missed
    section.allow({"type", "rate", "speed", "half_width", "strength", "cell", "inner_radius",
                   "outer_radius", "angular_velocity", "walls", "wall_points"});
  }
  const std::string type = section.choice("type", {"quiescent", "shear", "extensional", "parabolic",
                                                   "vortex", "taylor_green", "couette", "walls"});
  FlowConfig config;
  if (type == "quiescent") {
    section.allow({"type"});
  } else if (type == "shear" || type == "extensional") {
    section.allow({"type", "rate"});
    config.flow = (type == "shear" ? shear_flow : extensional_flow)(section.number("rate"));
  } else if (type == "parabolic") {
    section.allow({"type", "speed", "half_width"});
    config.flow = parabolic_flow(section.number("speed"), section.positive("half_width"));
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
  } else {
    section.allow({"type", "walls", "wall_points"});
    config.walls = read_walls(section);
  }
  if (section.has("wall_points")) {
    config.wall_points = section.integer("wall_points", 16, most_wall_points);
    if (config.wall_points % 2 != 0) section.refuse("wall_points", "must be even");
  }
  return config;
}

std::vector<Wall> discretised_walls(const FlowConfig& config, double membrane_spacing) {
  std::vector<Wall> walls;
  for (std::size_t k = 0; k < config.walls.size(); ++k) {
    const Index points = config.wall_points > 0
                             ? config.wall_points
                             : choose_wall_points(config.walls, k, membrane_spacing);
    const Curve curve = resample(config.walls[k].curve, points);
    walls.push_back({curve, surface_velocity(config.walls[k], curve)});
  }
  return walls;
}

}  // namespace mlarm
