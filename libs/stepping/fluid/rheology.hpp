#pragma once

#include "stepping/fluid/field.hpp"

namespace mlarm {

/// The force per length that the fluid exerts on the walls, at all their points. Its real part
/// lies along the wall's own direction, and its imaginary part is the pressure.
VectorField wall_stresses(const Suspension& suspension, const Fluid& fluid, double time);

/// The power that the flow without vesicles dissipates within the walls, or in one period.
double empty_dissipation_at(double time, const Suspension& suspension);
double empty_dissipation(const Suspension& suspension);  ///< at time 0

/// By the reciprocal theorem, with u₀ and σ₀ the velocity and stress without vesicles.
struct Dissipation {
  /// What the vesicles add to the power that drives the flow: ∮ (−f·u₀ + (λ − 1) u·σ₀n) ds.
  double added = 0;
  /// What u₀ dissipates where the vesicles are. In a linear flow, `added` over this is the
  /// intrinsic viscosity.
  double displaced = 0;
  /// S_xx + iS_xy of the vesicles' stresslets, which over an area are their share of the stress.
  Complex stresslet = 0;
};

/// `imposed_pressure_gradient` is that of `suspension.flow`.
Dissipation particle_dissipation_at(double time, const Suspension& suspension,
                                    const std::vector<Curve>& shapes,
                                    Complex imposed_pressure_gradient);

/// The same at time 0.
Dissipation vesicle_dissipation(const Suspension& suspension, const std::vector<Curve>& shapes,
                                Complex imposed_pressure_gradient = 0);

}  // namespace mlarm
