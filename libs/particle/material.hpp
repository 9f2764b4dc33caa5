#pragma once

#include "geometry/correction.hpp"

namespace mlarm {

/// How fast the short waves of a membrane relax at this viscosity contrast, beside their rate
/// without contrast. They feel the mean of the two viscosities.
template <typename Real>
Real relaxation_pace(const Real& contrast) {
  return 2 / (1 + contrast);
}

/// The properties of a vesicle, which stay the same for the whole run. Its membrane does not
/// stretch, and has the energy κ/2 ∫ θ_s² ds per unit of depth, for the angle θ of its tangent. The
/// model is that of Kabacaoğlu and Biros (2019); docs/method.md has its equations. Any consistent
/// units serve. With µm, s and Pa·s, a red cell has L = 19.5 and κ = 0.2.
///
/// Other particles use it for their size, their contrast and their density.
struct Material {
  double perimeter = 1;           ///< L, a length
  double reduced_area = 0.65;     ///< 4πA/L²
  double bending_rigidity = 1;    ///< κ, an energy
  double viscosity_contrast = 1;  ///< λ: the viscosity inside over that outside
  double excess_density = 0;  ///< the mass per volume inside less that outside; gravity acts on it

  bool operator==(const Material&) const = default;

  bool has_contrast() const { return viscosity_contrast != 1; }

  double area() const { return reduced_area * perimeter * perimeter / (4 * pi); }

  /// μL³/κ, the time scale of bending. How a vesicle relaxes in a step Δt depends only on
  /// τ = κΔt/(μL³).
  double relaxation_time(double viscosity) const {
    return viscosity * perimeter * perimeter * perimeter / bending_rigidity;
  }

  /// `shape` with this area and perimeter, equally spaced in arclength.
  Curve restored(const Curve& shape) const { return restore_invariants(shape, area(), perimeter); }
};

}  // namespace mlarm
