#include "problem/device.hpp"

#include "geometry/point_grid.hpp"
#include "geometry/shapes.hpp"
#include "problem/periodic_walls.hpp"
#include "support/checks.hpp"

namespace mlarm {
namespace {

/// The box of the wall, cut off at inlet and outlet if those lie along x or along y.
std::pair<Complex, Complex> box_between(const Recycling& ends, const Curve& wall) {
  auto [low, high] = bounding_box(wall);
  if (ends.inlet.imag() == ends.outlet.imag()) {
    low.real(lower(ends.inlet, ends.outlet).real());
    high.real(upper(ends.inlet, ends.outlet).real());
  } else if (ends.inlet.real() == ends.outlet.real()) {
    low.imag(lower(ends.inlet, ends.outlet).imag());
    high.imag(upper(ends.inlet, ends.outlet).imag());
  }
  return {low, high};
}

}  // namespace

FlowConfig unbounded_flow(Flow flow) {
  FlowConfig config;
  const FlowName name = name_of_flow(flow).value_or(FlowName{});
  if (name.type == "vortex") config.singularity = 0;
  if (name.type == "parabolic")
    config.pressure_gradient = -2 * name.values[0].second / std::pow(name.values[1].second, 2);
  config.flow = std::move(flow);
  return config;
}

FlowConfig couette_device(double inner_radius, double outer_radius, double angular_velocity) {
  require_positive("inner_radius", inner_radius);
  require_positive("outer_radius", outer_radius);
  require(outer_radius > inner_radius, "outer_radius", "must be larger than inner_radius");
  FlowConfig config =
      walled_device({{circle(0, outer_radius, circle_points), 0, 0},
                     {circle(0, inner_radius, circle_points), angular_velocity, 0}});
  config.device_type = "couette";
  return config;
}

FlowConfig walled_device(std::vector<WallShape> walls, std::optional<Recycling> recycling) {
  require(!walls.empty() && walls[0].curve.size() > 0, "walls", "needs an enclosing wall");
  FlowConfig config;
  for (const Opening& opening : walls[0].openings) {
    if (opening.flow_rate < 0) config.outlets.push_back(opening);
  }
  if (recycling) config.section = box_between(*recycling, walls[0].curve);
  config.recycling = recycling;
  config.walls = std::move(walls);
  return config;
}

std::vector<Opening> openings_at(const FlowConfig& flow, double time) {
  std::vector<Opening> openings =
      flow.walls.empty() ? std::vector<Opening>() : flow.walls[0].openings;
  for (const Variation& each : flow.variations) {
    for (const Opening& varying : each.motion.openings) {
      for (Opening& opening : openings) {
        if (opening.from == varying.from && opening.to == varying.to)
          opening.flow_rate += each.signal.at(time) * varying.flow_rate;
      }
    }
  }
  return openings;
}

std::vector<Barrier> wall_barriers(const FlowConfig& flow) {
  if (flow.periodic)
    return periodic_barriers(given_walls(flow), flow.lattice(), magnitude(flow.lattice().cell()));
  std::vector<Barrier> barriers;
  for (const WallShape& wall : flow.walls) {
    barriers.emplace_back(wall.curve, barriers.empty() ? Side::inside : Side::outside);
  }
  return barriers;
}

std::optional<Complex> extent_of(const FlowConfig& flow) {
  if (flow.lattice().is_double()) return flow.lattice().cell();
  if (flow.walls.empty()) return {};
  const auto [low, high] = bounding_box(
      flow.periodic ? joined({flow.walls[0].curve, flow.walls[1].curve}) : flow.walls[0].curve);
  return high - low;
}

double box_distance(const Curve& a, const Curve& b) {
  return box_gap(bounding_box(a), bounding_box(b));
}

}  // namespace mlarm
