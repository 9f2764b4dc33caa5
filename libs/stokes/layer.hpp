#pragma once

#include "geometry/curve.hpp"

namespace mlarm {

/// Point force dipoles. With r = z − position, each one induces the velocity
///
///     u(z) = A/r + B/r̄ + Ā r/r̄².
///
/// A is a stresslet; the real part of B is a source and its imaginary part a rotlet.
struct Dipoles {
  Eigen::ArrayXcd position;
  Eigen::ArrayXcd a;
  Eigen::ArrayXcd b;
};

/// A layer potential on a closed curve y(α). Both Stokes layers have the form
///
///     u(z) = φ − z·conj(φ′) + conj(ψ),   φ = C[ρ],   ψ = C[sign·ρ̄ + ȳ dρ/dy],
///
/// where C[ρ](z) = ∮ ρ dy/(z − y), so one kernel without logarithms serves them both.
struct Layer {
  VectorField density;  ///< ρ
  double sign = 1;
  /// The part of ρ that has the other sign, when a curve carries both layers. Otherwise empty.
  VectorField opposite = {};
};

/// The factors from a resultant, and from a double layer's η, to ρ.
inline double single_layer_factor(double viscosity) { return -1 / (8 * pi * viscosity); }
inline constexpr Complex double_layer_factor{0, -1 / (4 * pi)};

/// The single layer (1/4πμ) ∮ (−ln|r| f + (r·f) r/|r|²) ds of the force f = F_s, given the
/// `resultant` F. Every force without a net sum, such as a membrane's, is such a derivative.
inline Layer single_layer(const VectorField& resultant, double viscosity) {
  return {resultant * single_layer_factor(viscosity), 1};
}

/// The double layer (1/π) ∮ (r·n)(r·η) r/|r|⁴ ds, with n pointing out of the curve.
/// A rigid motion η gives −η inside and 0 outside.
inline Layer double_layer(const VectorField& density) {
  return {density * double_layer_factor, -1};
}

/// The single layer of `resultant` together with the double layer of `density`, which may be empty.
inline Layer both_layers(const VectorField& resultant, const VectorField& density,
                         double viscosity) {
  Layer layer = single_layer(resultant, viscosity);
  if (density.size() == 0) return layer;
  layer.opposite = density * double_layer_factor;
  layer.density += layer.opposite;
  return layer;
}

/// The B of a layer's dipoles, as an expression. It leaves out `opposite_b`.
inline auto dipole_b(const Layer& layer, const VectorField& element) {
  return layer.sign * layer.density * element.conjugate() - layer.density.conjugate() * element;
}

inline auto opposite_b(const Layer& layer, const VectorField& element) {
  return -2 * layer.sign * layer.opposite * element.conjugate();
}

/// The trapezoidal rule for a layer. `element` is dy = y_α · 2π/N.
inline Dipoles to_dipoles(const Curve& curve, const VectorField& element, const Layer& layer) {
  Dipoles dipoles{curve, layer.density * element, dipole_b(layer, element)};
  if (layer.opposite.size() > 0) dipoles.b += opposite_b(layer, element);
  return dipoles;
}

/// The velocity at `offset` from a point force, at unit viscosity. The logarithm vanishes at the
/// distance `length`; that choice adds a constant in proportion to the force.
inline Complex stokeslet(Complex offset, Complex force, double length = 1) {
  const double squared = dot(offset, offset);
  return (offset * (dot(offset, force) / squared) -
          0.5 * std::log(squared / (length * length)) * force) /
         (4 * pi);
}

/// The velocity at `offset` from a point torque, at unit viscosity.
inline Complex rotlet(Complex offset, double torque) {
  return imaginary_unit * offset * (torque / (4 * pi * dot(offset, offset)));
}

}  // namespace mlarm
