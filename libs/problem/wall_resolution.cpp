#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
#include "geometry/point_grid.hpp"
#include "geometry/rounding.hpp"
#include "problem/channel.hpp"
#include "problem/periodic_walls.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

using Box = std::pair<Complex, Complex>;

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

/// The `motion` of the surface of `shape`, at these points of it.
VectorField surface_velocity(const WallShape& shape, const WallShape& motion, const Curve& points) {
  VectorField velocity =
      motion.velocity + (points - centroid(shape.curve)) * Complex{0, motion.angular_velocity};
  if (motion.sliding_speed != 0) {
    const VectorField slope = slope_of(points, shape.advance);
    velocity += motion.sliding_speed * (slope * magnitude(slope).inverse());
  }
  if (motion.surface_flow) velocity += flow_at(motion.surface_flow, points);
  for (const Opening& opening : motion.openings) velocity += opening_velocity(opening, points);
  return velocity;
}

/// The spacing that wall `k` needs for its own shape, and for the plain quadrature across each gap.
/// It is not sought above `step`.
double own_spacing(const FlowConfig& flow, std::size_t k, double step, double fineness,
                   const std::vector<WallGap>& gaps, const std::vector<Box>& boxes) {
  const double spacings_per_gap = 3 * fineness;  // quadrature error exp(−2π·3) = 7e-9
  const std::vector<WallShape>& walls = flow.walls;
  const Curve& curve = walls[k].curve;
  const double advance = walls[k].advance;
  const ScalarField bend = curvature_of(curve, advance);
  step = std::min(step, 0.5 / fineness / bend.abs().maxCoeff());
  if (advance == 0 && bend.maxCoeff() > 2 * bend.minCoeff())
    step = std::min(step, narrowest_neck(curve) / spacings_per_gap);
  for (const Opening& opening : walls[k].openings) {
    step = std::min(step, magnitude(opening.to - opening.from) / spacings_per_opening);
  }
  if (flow.periodic) return std::min(step, gaps[k].gap / spacings_per_gap);
  const double edge = spacing(curve);
  for (std::size_t other = 0; other < walls.size(); ++other) {
    if (other == k || box_gap(boxes[k], boxes[other]) > spacings_per_gap * step) continue;
    for (const Complex point : walls[other].curve) {
      if (box_gap(boxes[k], {point, point}) > spacings_per_gap * step) continue;
      step = std::min(
          step, std::abs(signed_distance_within(curve, point, edge).value) / spacings_per_gap);
    }
  }
  return step;
}

/// Enough points for each wall itself, and for the membranes' flow on it. A wall coarser than the
/// membranes aliases the flow of one that touches it, and sends back more than it received.
std::vector<Index> choose_wall_points(const FlowConfig& flow, double membrane_spacing,
                                      double fineness, bool is_watched) {
  const auto gaps = flow.periodic ? periodic_gaps(flow) : std::vector<WallGap>();
  std::vector<Box> boxes;
  for (const WallShape& wall : flow.walls) boxes.push_back(bounding_box(wall.curve));
  std::vector<Index> points;
  for (const WallShape& wall : flow.walls) {
    // The points of a channel's side need not be evenly spaced.
    const double length = wall.advance == 0 ? perimeter(wall.curve)
                                            : spacing_of(wall.curve, wall.advance) *
                                                  double(wall.curve.size()) * (1 - 1e-9);
    const double finest = is_watched ? length / most_wall_points * (1 + 1e-9) : 0;
    const double step =
        own_spacing(flow, points.size(), std::max(membrane_spacing, finest), fineness, gaps, boxes);
    const double wanted = 32 * std::ceil(length / step / 32);
    if (wanted > most_wall_points) {
      notice(
          "wall {} needs {:.0f} points and gets the limit of {}, so the flow near it is less "
          "accurate. Look for a narrow gap, a sharp bend or noise in its points",
          points.size(), wanted, most_wall_points);
    }
    points.push_back(Index(std::clamp(wanted, 64.0, double(most_wall_points))));
  }
  return points;
}

std::vector<Wall> walls_of(const FlowConfig& config, double membrane_spacing, double fineness,
                           bool is_watched) {
  const std::vector<Index> points =
      config.wall_points > 0 ? std::vector(config.walls.size(), config.wall_points)
                             : choose_wall_points(config, membrane_spacing, fineness, is_watched);
  std::vector<Wall> walls;
  for (std::size_t k = 0; k < config.walls.size(); ++k) {
    const WallShape& shape = config.walls[k];
    const Curve curve = resample_open(shape.curve, shape.advance, points[k]);
    walls.push_back({curve, surface_velocity(shape, shape, curve), shape.advance});
  }
  return walls;
}

}  // namespace

std::vector<Wall> discretised_walls(const FlowConfig& config, double membrane_spacing) {
  return walls_of(config, membrane_spacing, 1, false);
}

void set_boundaries(const FlowConfig& config, double membrane_spacing, double tolerance,
                    double fineness, Suspension& suspension, bool is_watched) {
  std::vector<Wall> walls = walls_of(config, membrane_spacing, fineness, is_watched);
  suspension.drives.clear();
  for (const Variation& each : config.variations) {
    std::vector<VectorField> velocities;
    for (std::size_t k = 0; each.wall && k < walls.size(); ++k) {
      velocities.push_back(k == each.wall
                               ? surface_velocity(config.walls[k], each.motion, walls[k].curve)
                               : VectorField::Zero(walls[k].curve.size()));
    }
    suspension.drives.push_back(
        {each.signal, each.flow, joined(velocities), each.forcing, each.shear_rate});
  }
  if (config.periodic) return suspension.set_periodic(walls, *config.periodic, tolerance);
  suspension.set_walls(std::move(walls), tolerance);
  if (!config.pressure_drop || !config.section) return;
  const Complex size = config.section->second - config.section->first;
  suspension.pressure_drop = *config.pressure_drop;
  // The ends begin between two points, so this sum needs many more of them.
  const Curve fine = resample(config.walls[0].curve, 4 * most_wall_points);
  suspension.walls.drive_by_pressure(config.walls[0].surface_flow(size.real()).real() < 0 ? -1 : 1,
                                     end_resistance(fine, size.real(), size.imag()));
}

}  // namespace mlarm
