#include "geometry/open_curve.hpp"

#include <bit>

#include "geometry/fourier.hpp"
#include "geometry/rounding.hpp"
#include "geometry/shapes.hpp"

namespace mlarm {
namespace {

ScalarField ramp(Index points, double advance) {
  return ScalarField::LinSpaced(points, 0, double(points - 1)) * (advance / double(points));
}

VectorField open_edges(const Polygon& points, double advance) {
  VectorField edges = edges_of(points);
  edges[edges.size() - 1] += advance;
  return edges;
}

/// The places along the polygon at which it turns abruptly.
std::vector<double> corner_places(const Polygon& points, double period) {
  constexpr double least_corner = 15 * degree;
  const VectorField edges = open_edges(points, period);
  const Index n = edges.size();
  std::vector<double> places;
  double along = 0;
  for (Index j = 0; j < n; along += magnitude(edges[j++])) {
    const double turn = std::abs(std::arg(edges[j] / edges[(j + n - 1) % n]));
    if (turn > (n < 8 ? 1e-9 : least_corner)) places.push_back(along);
  }
  return places;
}

/// Like `with_round_corners`.
Curve rounded_open(Polygon curve, double period, double radius) {
  constexpr int blurs = 12;
  const double radii = magnitude(open_edges(curve, period)).sum() / radius;
  const auto points = Index(std::bit_ceil(std::size_t(std::max(128.0, 4 * radii))));
  for (int blur = 0; blur < blurs; ++blur) {
    ScalarField lengths(curve.size() + 1);
    lengths << magnitude(open_edges(curve, period)), 0;
    Polygon whole(curve.size() + 1);
    whole << curve, curve[0] + period;
    curve = spaced_as(whole, lengths, 16 * points);
    const double width = 2 * pi * 0.8 * radius / lengths.sum();
    const ScalarField kept =
        (harmonics(curve.size()).square() * (-width * width / 2 / blurs)).exp();
    curve =
        to_values(to_spectrum(periodic_part(curve, period)) * kept) + ramp(curve.size(), period);
  }
  return resample_open(curve, period, points);
}

}  // namespace

VectorField periodic_part(const Curve& curve, double advance) {
  return curve - ramp(curve.size(), advance);
}

VectorField slope_of(const Curve& curve, double advance) {
  return derivative(periodic_part(curve, advance)) + advance / (2 * pi);
}

ScalarField curvature_of(const Curve& curve, double advance) {
  const VectorField slope = slope_of(curve, advance);
  return cross(slope, derivative(periodic_part(curve, advance), 2)) / magnitude(slope).cube();
}

double length_of(const Curve& curve, double advance) {
  return 2 * pi * magnitude(slope_of(curve, advance)).mean();
}

double spacing_of(const Curve& curve, double advance) {
  return std::sqrt(open_edges(curve, advance).abs2().maxCoeff());
}

Curve resample_open(const Curve& curve, double advance, Index points) {
  return resample(periodic_part(curve, advance), points) + ramp(points, advance);
}

Curve open_curve_through(const Polygon& points, double period, std::optional<double>& radius) {
  constexpr Index flat_points = 64;
  if ((points.imag() == points[0].imag()).all()) {
    radius.reset();
    return Complex{-period / 2, points[0].imag()} + ramp(flat_points, period).cast<Complex>();
  }
  const Index n = points.size();
  const Index fine = std::max<Index>(512, 2 * n);
  const bool may_be_smooth = radius.value_or(0) == 0;
  // The circle gives the test for a closed curve the right scale.
  if (may_be_smooth && n >= 8 &&
      is_resolved(periodic_part(points, period) + circle(0, period / (2 * pi), n))) {
    radius.reset();
    return resample_open(points, period, fine);
  }
  std::vector<double> corners = corner_places(points, period);
  if (radius == 0 || (!radius && corners.empty())) {
    radius.reset();
    return spline_through(points, 2 * fine, period);
  }
  const double length = magnitude(open_edges(points, period)).sum();
  double feature = length / 6;
  if (!corners.empty()) corners.push_back(corners[0] + length);
  for (std::size_t k = 1; k < corners.size(); ++k)
    feature = std::min(feature, corners[k] - corners[k - 1]);
  radius = std::max(radius.value_or(feature / 6), least_corner_radius * length);
  return rounded_open(points, period, *radius);
}

Barrier open_barrier(const Curve& curve, double advance, double reach, double far_side) {
  const Index n = curve.size();
  const Polygon fine = resample_open(curve, advance, outline_refinement * n);
  const auto place = [&](const Polygon& points, Index j) {
    const Index turns = (j + 4 * points.size()) / points.size() - 4;
    return points[j - turns * points.size()] + advance * double(turns);
  };
  const double end = std::abs(advance) / 2 + reach + 4 * spacing_of(curve, advance);
  Index first = -3 * n;
  Index last = 4 * n - 1;
  while (std::abs(place(curve, first + 1).real()) > end) ++first;
  while (std::abs(place(curve, last - 1).real()) > end) --last;
  const Index count = last - first + 1;
  Polygon closed = Polygon::NullaryExpr(outline_refinement * count + 2, [&](Index j) {
    return place(fine,
                 std::min(outline_refinement * first + j, outline_refinement * (last + 1) - 1));
  });
  closed.tail(2) << Complex{closed.tail(1)[0].real(), far_side},
      Complex{closed[0].real(), far_side};
  return {Curve::NullaryExpr(count, [&](Index j) { return place(curve, first + j); }),
          spacing_of(curve, advance), closed, Side::inside};
}

}  // namespace mlarm
