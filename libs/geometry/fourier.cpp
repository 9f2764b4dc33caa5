#include "geometry/fourier.hpp"

#include <fftw3.h>

#include <algorithm>

#include "support/memo.hpp"

namespace mlarm {
namespace {

fftw_complex* as_fftw(const Eigen::ArrayXcd& values) {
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

Spectrum to_spectrum(const VectorField& values) {
  const Index size = values.size();
  Spectrum spectrum(size);
  fftw_execute_dft(table_for_size<Transform>(size).forward, as_fftw(values), as_fftw(spectrum));
  spectrum *= 1.0 / double(size);
  if (size % 2 == 0) spectrum[size / 2] = 0;
  return spectrum;
}

VectorField to_values(const Spectrum& spectrum) {
  VectorField values(spectrum.size());
  fftw_execute_dft(table_for_size<Transform>(spectrum.size()).backward, as_fftw(spectrum),
                   as_fftw(values));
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
