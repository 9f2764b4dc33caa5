#include "vesicle/observables.hpp"

#include "geometry/measures.hpp"

namespace mlarm {

double bending_energy(const Curve& membrane, const Material& material) {
  const Curve fine = resample(membrane, product_points(membrane.size()));
  return pi * material.bending_rigidity *
         (curvature(fine).square() * magnitude(derivative(fine))).mean();
}

double tank_treading_distance(const Curve& before, const Curve& after) {
  // Sliding by δα turns c₁ by δα and c₋₁ by −δα, while turning the vesicle turns both alike.
  const auto phase = [](const Curve& curve) {
    const Spectrum shape = to_spectrum(curve);
    return shape[1] * std::conj(shape[slot(-1, shape.size())]);
  };
  return std::arg(phase(after) / phase(before)) / (4 * pi) * perimeter(after);
}

Complex winding_of(const Curve& curve, Complex before) {
  const Complex root = std::polar(1.0, 2 * pi / double(curve.size()));
  Complex forward = 0;  // the harmonics 1 and −1, times the number of points
  Complex backward = 0;
  for (const Complex z : curve) {
    forward = (forward + (z - curve[0])) * root;
    backward = (backward + (z - curve[0])) * std::conj(root);
  }
  const auto nearest = [](double angle, double to, double period) {
    return angle + period * std::round((to - angle) / period);
  };
  return {nearest(std::arg(forward), before.real(), 2 * pi),
          nearest(std::arg(forward * std::conj(backward)) / 2, before.imag(), pi)};
}

}  // namespace mlarm
