#pragma once

// Internal: this header may change in any release.

#include "vesicle/material.hpp"

// A membrane by the angle θ(α) of its tangent. With c = L/2π its points follow from x_α = c·e^{iθ},
// so every θ gives a curve of length L whose points are evenly spaced. The periodic part θ − α is
// kept as a real series
//
//     a₀ + √2 Σ (a_k cos kα + b_k sin kα),
//
// in the order a₀, a₁, b₁, a₂, …. The sum of the squares of these terms is the mean square.

namespace mlarm {

using Series = Eigen::VectorXd;

/// The length of a series on a membrane of so many points.
inline Index series_terms(Index points) { return points - 1; }

/// The k of a term.
inline Index harmonic_of(Index term) { return (term + 1) / 2; }

/// Harmonic k of a nearly round membrane relaxes at about k³ times this rate.
inline double bending_rate(const Material& material, double viscosity) {
  return 2 * pi * pi * pi * relaxation_pace(material.viscosity_contrast) /
         material.relaxation_time(viscosity);
}

/// By how much an implicit step divides a change of a term. `decay` is its length times that rate.
inline double damping_of(Index term, double decay) {
  const auto k = double(harmonic_of(term));
  return 1 + decay * std::max(0.0, k * (k * k - 4));
}

/// The values of two series at once, of which one is the real part and one the imaginary part.
void sum_series(std::span<const Complex> terms, std::span<Complex> values);

/// The reverse of `sum_series`. Harmonics beyond the terms are dropped.
void fit_series(std::span<const Complex> values, std::span<Complex> terms);

ScalarField series_values(const Series& series, Index points);
Series series_of(const ScalarField& values, Index terms);

/// The series with terms dropped from its end, or zeros added there.
Series with_terms(const Series& series, Index terms);

/// θ_α at the points.
ScalarField turning_rate(const Series& angle, Index points);

/// The antiderivative in α that has no mean, in place. The mean of `values` is ignored.
void integrate_in_place(std::span<Complex> values);

/// The unit tangent at the points.
VectorField tangent_of(const Series& angle, Index points);

/// The angle of a curve whose points are evenly spaced, or nearly so.
Series angle_of(const Curve& curve, Index terms);

/// A membrane at its points.
struct Traced {
  Curve curve;
  VectorField tangent;
  double perimeter = 0;
};

/// Makes the least change of `angle` with which the curve closes and has the material's area, and
/// traces it. `center` is the mean of its points. If it is too far from that, the StepFailure names
/// it by its index, `vesicle`.
void trace_vesicle(std::size_t vesicle, const Material& material, Series& angle, Index points,
                   Complex center, Traced& traced);

/// Like `trace_vesicle`, for a curve that need only close. It is scaled to have this area.
void trace_closed(double area, Series& angle, Index points, Complex center, Traced& traced);

}  // namespace mlarm
