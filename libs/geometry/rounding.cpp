#include "geometry/rounding.hpp"

#include <algorithm>
#include <bit>

#include "geometry/fourier.hpp"
#include "geometry/shapes.hpp"

namespace mlarm {
namespace {

constexpr double least_corner = 15 * degree;

/// The angle by which the polygon turns at vertex j.
double turn_at(const VectorField& edges, Index j) {
  const Index n = edges.size();
  return std::arg(edges[j % n] * std::conj(edges[(j + n - 1) % n]));
}

}  // namespace

double polygon_length(const Polygon& polygon) { return magnitude(edges_of(polygon)).sum(); }

bool has_corners(const Polygon& points) {
  constexpr Index fewest_samples = 8;
  constexpr double sure_corner = 58 * degree;  // a hexagon's
  constexpr double abrupt = 8;                 // ratio of the curvatures at neighbouring points
  const Index n = points.size();
  if (n < fewest_samples) return true;
  if (is_resolved(points)) return false;
  const VectorField edges = edges_of(points);
  const auto bend_at = [&](Index j) {
    return turn_at(edges, j) / (magnitude(edges[j % n]) + magnitude(edges[(j + n - 1) % n]));
  };
  for (Index j = n; j < 2 * n; ++j) {
    const double turn = std::abs(turn_at(edges, j));
    if (turn < least_corner) continue;
    if (turn > sure_corner ||
        abrupt * std::min(bend_at(j - 1) / bend_at(j), bend_at(j + 1) / bend_at(j)) < 1) {
      return true;
    }
  }
  return false;
}

double narrowest_neck(const Polygon& polygon) {
  constexpr Index samples = 2048;
  constexpr double detour = 3;  // the way round over the way across; a circle's is at most π/2
  const Polygon even = evenly_spaced(polygon, samples);
  const double step = polygon_length(polygon) / samples;
  double least = std::numeric_limits<double>::infinity();
  for (Index i = 0; i < samples; ++i) {
    for (Index apart = 8; apart <= samples / 2;) {
      const double across = magnitude(even[i] - even[(i + apart) % samples]);
      if (detour * across < step * double(apart)) least = std::min(least, across);
      // Each sample comes at most one step nearer, and adds one step to the way round.
      const double to_neck = (detour * across / step - double(apart)) / (detour + 1);
      apart += Index(std::max({1.0, to_neck, (across - least) / step}));
    }
  }
  return least;
}

double fitting_corner_radius(const Polygon& polygon) {
  constexpr double radii_per_side = 6;
  const VectorField edges = edges_of(polygon);
  const double length = polygon_length(polygon);
  double feature = std::min(narrowest_neck(polygon), length / 6);
  std::vector<double> corners;  // their places along the polygon
  double along = 0;
  for (Index j = 0; j < edges.size(); along += magnitude(edges[j++])) {
    if (std::abs(turn_at(edges, j)) > least_corner) corners.push_back(along);
  }
  if (!corners.empty()) corners.push_back(corners[0] + length);
  std::vector<double> sides;
  for (std::size_t k = 1; k < corners.size(); ++k) sides.push_back(corners[k] - corners[k - 1]);
  std::ranges::sort(sides);
  const double usual = sides.empty() ? feature : std::min(feature, sides[sides.size() / 2]);
  if (!sides.empty()) feature = std::min(feature, sides[0]);
  // A few short sides are not worth many points on a long wall, but its necks and usual sides are.
  const double least = least_corner_radius * length;
  return std::max(feature / radii_per_side, std::clamp(usual / radii_per_side, least, 4 * least));
}

Curve with_round_corners(const Polygon& polygon, double radius) {
  // Gaussian blurs, with even spacing between them, follow the flow that shortens a curve fastest.
  // That rounds even a sharp spike, and never makes a curve cross itself.
  constexpr int blurs = 12;
  constexpr double width_per_radius = 0.8;
  const double radii = polygon_length(polygon) / radius;
  const auto points = Index(std::bit_ceil(std::size_t(std::max(128.0, 4 * radii))));
  Polygon curve = polygon;
  for (int blur = 0; blur < blurs; ++blur) {
    curve = evenly_spaced(curve, 16 * points);
    const double width = 2 * pi * width_per_radius * radius / polygon_length(curve);
    const ScalarField kept =
        (harmonics(curve.size()).square() * (-width * width / 2 / blurs)).exp();
    curve = to_values(to_spectrum(curve) * kept);
  }
  return resample(curve, points);
}

}  // namespace mlarm
