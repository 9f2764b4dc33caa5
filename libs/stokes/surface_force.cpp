#include "stokes/surface_force.hpp"

#include "geometry/fourier.hpp"

namespace mlarm {
namespace {

/// The centre and radius of a large circle within the curve, among those that touch a few points.
std::pair<Complex, double> inner_circle(const Curve& curve, const VectorField& slope) {
  std::pair<Complex, double> best{0, 0};
  for (Index j = 0; j < curve.size(); j += curve.size() / 12) {
    const Complex inward = imaginary_unit * slope[j] / magnitude(slope[j]);
    double bend = 0;
    for (Index k = 0; k < curve.size(); ++k) {
      const Complex chord = curve[k] - curve[j];
      if (k != j) bend = std::max(bend, 2 * dot(chord, inward) / dot(chord, chord));
    }
    if (1 / bend > best.second) best = {curve[j] + inward / bend, 1 / bend};
  }
  return best;
}

}  // namespace

// By Green's theorem, the layers of a Stokeslet's own velocity and traction give its flow outside
// the curve, and none inside. They are taken from the force's single layer, which leaves no net
// force.
SurfaceForce::SurfaceForce(const Curve& curve, const VectorField& density, double viscosity) {
  const auto [pole, radius] = inner_circle(curve, derivative(curve));
  const VectorField arms = curve - pole;
  depth = radius;
  net = {pole, 2 * pi * density.mean() / viscosity,
         2 * pi * cross(arms, density).mean() / viscosity};
  VectorField logarithm(curve.size());  // of the arms, less iα
  double turned = 0;
  for (Index j = 0; j < curve.size(); ++j) {
    if (j > 0) turned += std::arg(arms[j] * std::conj(arms[j - 1])) - 2 * pi / double(curve.size());
    logarithm[j] = {0.5 * std::log(dot(arms[j], arms[j])), turned};
  }
  layer.opposite = arms.unaryExpr([&](Complex r) { return stokeslet(r, net.force, depth); });
  mean_flow = layer.opposite.mean();
  layer.opposite = (mean_flow - layer.opposite) * double_layer_factor;
  layer.density = to_values(integrated(to_spectrum(density))) * single_layer_factor(viscosity) +
                  (logarithm - logarithm.mean()) * (net.force / Complex{0, 16 * pi * pi});
}

}  // namespace mlarm
