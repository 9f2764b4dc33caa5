#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/rounding.hpp"
#include "problem/device.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

constexpr double spacings_per_opening = 16;

/// A parabola across the opening, blurred along the wall so that the points resolve its ends.
VectorField opening_velocity(const Opening& opening, const Curve& wall) {
  const Index n = wall.size();
  const auto nearest = [&](Complex point) {
    Index j = 0;
    (wall - point).abs2().minCoeff(&j);
    return j;
  };
  Index first = nearest(opening.from);
  Index count = (nearest(opening.to) - first + n) % n;
  if (2 * count > n) {
    first += count;
    count = n - count;
  }
  const Complex across = opening.to - opening.from;
  VectorField velocity = VectorField::Zero(n);
  for (Index j = first; j <= first + count; ++j) {
    const double place = dot(wall[j % n] - opening.from, across) / dot(across, across);
    velocity[j % n] = imaginary_unit * across * std::max(0.0, place * (1 - place));
  }
  const double blur = 2 * pi * 1.5 * magnitude(across) / spacings_per_opening / perimeter(wall);
  velocity = to_values(to_spectrum(velocity) * (harmonics(n).square() * (-blur * blur / 2)).exp());
  return velocity * (opening.flow_rate / (2 * pi * cross(derivative(wall), velocity).mean()));
}

VectorField surface_velocity(const WallShape& wall, const Curve& points) {
  VectorField velocity =
      wall.velocity + (points - centroid(wall.curve)) * Complex{0, wall.angular_velocity};
  if (wall.sliding_speed != 0) velocity += wall.sliding_speed * unit_tangent(points);
  if (wall.surface_flow) velocity += flow_at(wall.surface_flow, points);
  for (const Opening& opening : wall.openings) velocity += opening_velocity(opening, points);
  return velocity;
}

/// Enough points for the membranes' flow on the wall, for the wall's own shape, and for the plain
/// quadrature across each gap. A wall coarser than the membranes aliases the flow of one that
/// touches it, and sends back more than it received.
Index choose_wall_points(const std::vector<WallShape>& walls, std::size_t k,
                         double membrane_spacing) {
  constexpr double spacings_per_gap = 3;  // quadrature error exp(−2π·3) = 7e-9
  const Curve& curve = walls[k].curve;
  const ScalarField bend = curvature(curve);
  double step = std::min(membrane_spacing, 0.5 / bend.abs().maxCoeff());
  if (bend.maxCoeff() > 2 * bend.minCoeff())
    step = std::min(step, narrowest_neck(curve) / spacings_per_gap);
  for (const Opening& opening : walls[k].openings) {
    step = std::min(step, magnitude(opening.to - opening.from) / spacings_per_opening);
  }
  for (std::size_t other = 0; other < walls.size(); ++other) {
    if (other == k || box_distance(curve, walls[other].curve) > spacings_per_gap * step) continue;
    for (const Complex point : walls[other].curve) {
      step = std::min(step, std::abs(signed_distance(curve, point).value) / spacings_per_gap);
    }
  }
  const double wanted = 32 * std::ceil(perimeter(curve) / step / 32);
  if (wanted > most_wall_points) {
    notice(
        "wall {} needs {:.0f} points and gets the limit of {}, so the flow near it is less "
        "accurate. "
        "Look for a narrow gap, a sharp bend or noise in its points",
        k, wanted, most_wall_points);
  }
  return Index(std::clamp(wanted, 64.0, double(most_wall_points)));
}

}  // namespace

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
