#pragma once

#include <span>

#include "geometry/curve.hpp"

namespace mlarm {

/// The coefficients c_k of f(α) = Σ c_k e^{ikα}, in FFT order: k = 0, 1, …, −2, −1.
using Spectrum = Eigen::ArrayXcd;

/// The harmonic k of each slot of a spectrum. The Nyquist slot counts as 0.
const ScalarField& harmonics(Index size);

/// The slot of harmonic `k`.
inline Index slot(Index k, Index size) { return k < 0 ? k + size : k; }

/// The Nyquist coefficient is set to zero: it has no derivative and no direction.
Spectrum to_spectrum(const VectorField& values);

/// Values at `points` parameters. Harmonics that do not fit are dropped.
VectorField to_values(const Spectrum& spectrum, Index points);
VectorField to_values(const Spectrum& spectrum);

/// The same series in a spectrum of another size.
Spectrum resized(const Spectrum& spectrum, Index size);

/// The spectrum of the `order`-th derivative in α.
Spectrum differentiated(Spectrum spectrum, int order = 1);

/// The spectrum of the antiderivative with zero mean. The mean of the input is ignored.
Spectrum integrated(Spectrum spectrum);

/// The spectrum of f(α + shift).
Spectrum shifted(Spectrum spectrum, double shift);

/// The series at any parameter, in O(N).
Complex evaluate(const Spectrum& spectrum, double alpha);

VectorField derivative(const VectorField& values, int order = 1);
VectorField resample(const VectorField& values, Index points);
ScalarField resample_scalar(const ScalarField& values, Index points);

// These three allocate nothing.

void to_spectrum(std::span<const Complex> values, std::span<Complex> spectrum);
void to_values(std::span<const Complex> spectrum, std::span<Complex> values);

/// The series through `values`, or its derivative, or both, at as many points as the outputs have.
/// An output that is not wanted is empty.
void interpolate(std::span<const Complex> values, std::span<Complex> resampled,
                 std::span<Complex> slope);

/// The grid on which a product of two series of `points` values has no aliasing in the harmonics
/// that are kept.
inline Index product_points(Index points) { return 2 * points; }

}  // namespace mlarm
