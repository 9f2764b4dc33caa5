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

}  // namespace mlarm
