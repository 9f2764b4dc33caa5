#include "geometry/shapes.hpp"

#include <algorithm>

#include "geometry/correction.hpp"
#include "geometry/fourier.hpp"

namespace mlarm {
namespace {

/// Perimeter of the ellipse with semi-axes 1 and `minor`.
double unit_ellipse_perimeter(double minor) {
  return 4 * std::comp_ellint_2(std::sqrt(1 - minor * minor));
}

}  // namespace

Curve spline_through(const Eigen::ArrayXcd& z, Index points, double advance) {
  const Index n = z.size();
  const auto following = [&](Index j) { return j + 1 < n ? z[j + 1] : z[0] + advance; };
  ScalarField chord(n);
  for (Index j = 0; j < n; ++j) chord[j] = magnitude(following(j) - z[j]);
  VectorField bend = VectorField::Zero(n);
  for (int sweep = 0; sweep < 50; ++sweep) {  // each sweep at least halves the error
    for (Index j = 0; j < n; ++j) {
      const Index before = (j + n - 1) % n;
      const Index after = (j + 1) % n;
      const Complex kink =
          (following(j) - z[j]) / chord[j] - (following(before) - z[before]) / chord[before];
      bend[j] = (6.0 * kink - chord[before] * bend[before] - chord[j] * bend[after]) /
                (2 * (chord[before] + chord[j]));
    }
  }
  Curve result(points);
  const double step = chord.sum() / double(points);
  Index piece = 0;
  double along = 0;
  for (Index j = 0; j < points; ++j, along += step) {
    while (along > chord[piece] && piece + 1 < n) along -= chord[piece++];
    const Index next = (piece + 1) % n;
    const double b = along / chord[piece];
    const double a = 1 - b;
    result[j] = a * z[piece] + b * following(piece) +
                ((a * a * a - a) * bend[piece] + (b * b * b - b) * bend[next]) *
                    (chord[piece] * chord[piece] / 6);
  }
  return result;
}

Curve circle(Complex center, double radius, Index points) {
  Curve curve(points);
  for (Index j = 0; j < points; ++j) {
    curve[j] = center + std::polar(radius, 2 * pi * double(j) / double(points));
  }
  return curve;
}

SemiAxes ellipse_axes(double perimeter, double reduced_area) {
  double low = 0;
  double high = 1;
  for (int bisection = 0; bisection < 52; ++bisection) {
    const double ratio = (low + high) / 2;
    const double reached = 4 * pi * pi * ratio / std::pow(unit_ellipse_perimeter(ratio), 2);
    (reached < reduced_area ? low : high) = ratio;
  }
  const double major = perimeter / unit_ellipse_perimeter(low);
  return {major, major * low};
}

Curve ellipse(double perimeter, double reduced_area, Index points) {
  constexpr Index angle_points = 128;  // resolves the speed of ellipses up to 15 : 1
  const SemiAxes axes = ellipse_axes(perimeter, reduced_area);
  Curve curve = circle(0, 1, angle_points);
  curve.real() *= axes.major;
  curve.imag() *= axes.minor;
  return restore_invariants(resample_by_arclength(curve, points),
                            reduced_area * perimeter * perimeter / (4 * pi), perimeter);
}

bool is_resolved(const Eigen::ArrayXcd& samples) {
  constexpr double negligible = 5e-3;  // above the 32-point ellipse, below jittered spacing
  const ScalarField k = harmonics(samples.size()).abs();
  const ScalarField size = magnitude(to_spectrum(samples)) * (k > 0).cast<double>();
  const ScalarField tail = size * (k >= 0.375 * double(samples.size())).cast<double>();
  const double scale = std::min(1.0, std::pow(32.0 / double(samples.size()), 3));
  return tail.maxCoeff() < negligible * scale * size.maxCoeff();
}

Curve curve_through(const Eigen::ArrayXcd& samples, Index points) {
  const Index fine = std::max<Index>(512, 2 * points);
  const bool spectral = samples.size() <= fine && is_resolved(samples);
  return resample_by_arclength(spectral ? samples : spline_through(samples, fine), points);
}

}  // namespace mlarm
