#include "geometry/fourier.hpp"

#include <fftw3.h>

#include <algorithm>

#include "support/memo.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

template <typename Values>
fftw_complex* as_fftw(const Values& values) {
  // Out-of-place complex transforms leave their input alone; FFTW's signature lacks the const.
  return reinterpret_cast<fftw_complex*>(const_cast<Complex*>(values.data()));
}

/// Estimated plans, because measured ones change the rounding from run to run.
struct Transform {
  explicit Transform(Index size) : harmonic(size) {
    const Eigen::ArrayXcd in(size);
    const Eigen::ArrayXcd out(size);
    forward = fftw_plan_dft_1d(int(size), as_fftw(in), as_fftw(out), FFTW_FORWARD, FFTW_ESTIMATE);
    backward = fftw_plan_dft_1d(int(size), as_fftw(in), as_fftw(out), FFTW_BACKWARD, FFTW_ESTIMATE);
    for (Index j = 0; j < size; ++j) {
      harmonic[j] = 2 * j == size ? 0 : double(2 * j < size ? j : j - size);
    }
  }
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;
  ~Transform() {
    fftw_destroy_plan(forward);
    fftw_destroy_plan(backward);
  }

  fftw_plan forward;
  fftw_plan backward;
  ScalarField harmonic;
};

}  // namespace

const ScalarField& harmonics(Index size) { return table_for_size<Transform>(size).harmonic; }

void to_spectrum(std::span<const Complex> values, std::span<Complex> spectrum) {
  const auto size = Index(values.size());
  fftw_execute_dft(table_for_size<Transform>(size).forward, as_fftw(values), as_fftw(spectrum));
  Spectrum::Map(spectrum.data(), size) *= 1.0 / double(size);
  if (size % 2 == 0) spectrum[size / 2] = 0;
}

void to_values(std::span<const Complex> spectrum, std::span<Complex> values) {
  fftw_execute_dft(table_for_size<Transform>(Index(spectrum.size())).backward, as_fftw(spectrum),
                   as_fftw(values));
}

Spectrum to_spectrum(const VectorField& values) {
  Spectrum spectrum(values.size());
  to_spectrum(span_of(values), span_of(spectrum));
  return spectrum;
}

VectorField to_values(const Spectrum& spectrum) {
  VectorField values(spectrum.size());
  to_values(span_of(spectrum), span_of(values));
  return values;
}

VectorField to_values(const Spectrum& spectrum, Index points) {
  return points == spectrum.size() ? to_values(spectrum) : to_values(resized(spectrum, points));
}

Spectrum resized(const Spectrum& spectrum, Index size) {
  const Index highest = (std::min(size, spectrum.size()) - 1) / 2;
  Spectrum result = Spectrum::Zero(size);
  result.head(highest + 1) = spectrum.head(highest + 1);
  result.tail(highest) = spectrum.tail(highest);
  return result;
}

Spectrum differentiated(Spectrum spectrum, int order) {
  const ScalarField& k = harmonics(spectrum.size());
  for (int pass = 0; pass < order; ++pass) {
    for (Index j = 0; j < spectrum.size(); ++j) {
      spectrum[j] = {-k[j] * spectrum[j].imag(), k[j] * spectrum[j].real()};
    }
  }
  return spectrum;
}

Spectrum integrated(Spectrum spectrum) {
  const ScalarField& k = harmonics(spectrum.size());
  for (Index j = 0; j < spectrum.size(); ++j) {
    spectrum[j] = k[j] == 0 ? Complex{} : Complex{spectrum[j].imag(), -spectrum[j].real()} / k[j];
  }
  return spectrum;
}

Spectrum shifted(Spectrum spectrum, double shift) {
  const Complex turn = std::polar(1.0, shift);
  Complex phase = 1;
  for (Index k = 1; 2 * k < spectrum.size(); ++k) {
    phase *= turn;
    spectrum[k] *= phase;
    spectrum[spectrum.size() - k] *= std::conj(phase);
  }
  return spectrum;
}

Complex evaluate(const Spectrum& spectrum, double alpha) { return shifted(spectrum, alpha).sum(); }

void interpolate(std::span<const Complex> values, std::span<Complex> resampled,
                 std::span<Complex> slope) {
  const auto size = Index(values.size());
  const auto points = Index(std::max(resampled.size(), slope.size()));
  const Index highest = (std::min(size, points) - 1) / 2;
  const Scratch<Complex> spectrum(size);
  const Scratch<Complex> padded(points);
  fftw_execute_dft(table_for_size<Transform>(size).forward, as_fftw(values), as_fftw(spectrum));
  const double scale = 1 / double(size);
  for (Index k = 0; k <= highest; ++k) padded[k] = spectrum[k] * scale;
  std::fill(padded.begin() + highest + 1, padded.end() - highest, 0);
  for (Index k = 1; k <= highest; ++k) padded[points - k] = spectrum[size - k] * scale;
  const auto& transform = table_for_size<Transform>(points);
  if (!resampled.empty()) fftw_execute_dft(transform.backward, as_fftw(padded), as_fftw(resampled));
  if (slope.empty()) return;
  for (Index j = 0; j < points; ++j) {
    padded[j] = Complex{-padded[j].imag(), padded[j].real()} * transform.harmonic[j];
  }
  fftw_execute_dft(transform.backward, as_fftw(padded), as_fftw(slope));
}

VectorField derivative(const VectorField& values, int order) {
  return to_values(differentiated(to_spectrum(values), order));
}

VectorField resample(const VectorField& values, Index points) {
  return to_values(to_spectrum(values), points);
}

ScalarField resample_scalar(const ScalarField& values, Index points) {
  return resample(values.cast<Complex>(), points).real();
}

}  // namespace mlarm
