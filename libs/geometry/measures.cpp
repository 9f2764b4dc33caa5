#include "geometry/measures.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"

namespace mlarm {

double perimeter(const Curve& curve) { return 2 * pi * magnitude(derivative(curve)).mean(); }

double area(const Curve& curve) {
  return pi * (harmonics(curve.size()) * to_spectrum(curve).abs2()).sum();
}

double reduced_area(const Curve& curve) {
  return 4 * pi * area(curve) / std::pow(perimeter(curve), 2);
}

Pose pose_of(const Spectrum& shape) {
  // By Green's theorem, ∫ zⁿ dA = ∮ zⁿ (z × dz)/(n + 2).
  const Curve z = to_values(shape, product_points(shape.size())) - shape[0];
  const ScalarField weight = cross(z, to_values(differentiated(shape), z.size()));
  const Complex mean = 2.0 / 3 * (z * weight).sum() / weight.sum();
  const double angle = std::arg(0.5 * (z * z * weight).sum() / weight.sum() - mean * mean) / 2;
  constexpr double rounding = 1e-12;  // keeps an upright shape at +π/2
  return {shape[0] + mean, angle <= -pi / 2 + rounding ? pi / 2 : angle};
}

Complex centroid(const Curve& curve) { return pose_of(to_spectrum(curve)).center; }

double inclination(const Curve& curve) { return pose_of(to_spectrum(curve)).angle; }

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
