#pragma once

#include "geometry/correction.hpp"

namespace mlarm {

/// What a vesicle keeps for the whole run.
struct Material {
  double perimeter = 1;           ///< L
  double reduced_area = 0.65;     ///< 4πA/L²
  double bending_rigidity = 1;    ///< κ
  double viscosity_contrast = 1;  ///< λ: the viscosity inside over that outside

  bool operator==(const Material&) const = default;

  bool has_contrast() const { return viscosity_contrast != 1; }

  double area() const { return reduced_area * perimeter * perimeter / (4 * pi); }

  /// μL³/κ. Relaxation over Δt depends only on τ = Δt over this.
  double relaxation_time(double viscosity) const {
    return viscosity * perimeter * perimeter * perimeter / bending_rigidity;
  }

  /// `shape` with this area and perimeter, equally spaced in arclength.
  Curve restored(const Curve& shape) const { return restore_invariants(shape, area(), perimeter); }
};

}  // namespace mlarm
