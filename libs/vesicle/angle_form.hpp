#pragma once

// Internal: this header may change in any release.

#include "particle/angle_series.hpp"
#include "particle/material.hpp"

// From the series of an angle to points, and back.

namespace mlarm {

/// Harmonic k of a nearly round membrane relaxes at about k³ times this rate.
inline double bending_rate(const Material& material, double viscosity) {
  return 2 * pi * pi * pi * relaxation_pace(material.viscosity_contrast) /
         material.relaxation_time(viscosity);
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

/// Makes the least change of `angle` with which the curve closes and has the material's area, and
/// traces it. `center` is the mean of its points. If it is too far from that, the StepFailure names
/// it by its index, `vesicle`.
void trace_vesicle(std::size_t vesicle, const Material& material, Series& angle, Index points,
                   Complex center, Traced& traced);

/// Like `trace_vesicle`, for a curve that need only close. It is scaled to have this area.
void trace_closed(double area, Series& angle, Index points, Complex center, Traced& traced);

}  // namespace mlarm
