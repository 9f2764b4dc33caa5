#include "geometry/measures.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"

namespace mlarm {
namespace {

/// ∫ zⁿ dA / A over the enclosed area, with z measured from `origin`. By Green's theorem the
/// integral is ∮ zⁿ (z × dz) / (n + 2).
Complex area_moment(const Curve& curve, Complex origin, int n) {
  const Curve z = resample(curve - origin, product_points(curve.size()));
  const ScalarField weight = cross(z, derivative(z));
  const VectorField power = n == 1 ? z : VectorField(z * z);
  return 2.0 / (n + 2) * (power * weight).sum() / weight.sum();
}

}  // namespace

double perimeter(const Curve& curve) { return 2 * pi * magnitude(derivative(curve)).mean(); }

double area(const Curve& curve) {
  return pi * (harmonics(curve.size()) * to_spectrum(curve).abs2()).sum();
}

double reduced_area(const Curve& curve) {
  return 4 * pi * area(curve) / std::pow(perimeter(curve), 2);
}

Complex centroid(const Curve& curve) {
  const Complex origin = curve.mean();
  return origin + area_moment(curve, origin, 1);
}

double inclination(const Curve& curve) {
  const double angle = std::arg(area_moment(curve, centroid(curve), 2)) / 2;
  constexpr double rounding = 1e-12;  // keeps an upright shape at +π/2
  return angle <= -pi / 2 + rounding ? pi / 2 : angle;
}

VectorField unit_tangent(const Curve& curve) {
  const VectorField velocity = derivative(curve);
  return velocity * magnitude(velocity).inverse();
}

ScalarField curvature(const Curve& curve) {
  const VectorField velocity = derivative(curve);
  return cross(velocity, derivative(curve, 2)) / magnitude(velocity).cube();
}

double spacing(const Curve& curve) {
  const Index n = curve.size();
  return std::sqrt(std::max((curve.tail(n - 1) - curve.head(n - 1)).abs2().maxCoeff(),
                            std::norm(curve[0] - curve[n - 1])));
}

}  // namespace mlarm
