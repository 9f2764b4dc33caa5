#include "geometry/fourier.hpp"

#include <algorithm>

#include "support/fft.hpp"
#include "support/memo.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

struct Harmonics {
  explicit Harmonics(Index size) : numbers(size) {
    for (Index j = 0; j < size; ++j)
      numbers[j] = 2 * j == size ? 0 : double(2 * j < size ? j : j - size);
  }

  ScalarField numbers;
};

}  // namespace

const ScalarField& harmonics(Index size) { return table_for_size<Harmonics>(size).numbers; }

void to_spectrum(std::span<const Complex> values, std::span<Complex> spectrum) {
  const auto size = Index(values.size());
  fft(Toward::spectrum, values, spectrum);
  Spectrum::Map(spectrum.data(), size) *= 1.0 / double(size);
  if (size % 2 == 0) spectrum[size / 2] = 0;
}

void to_values(std::span<const Complex> spectrum, std::span<Complex> values) {
  fft(Toward::values, spectrum, values);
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
  fft(Toward::spectrum, values, spectrum);
  const double scale = 1 / double(size);
  for (Index k = 0; k <= highest; ++k) padded[k] = spectrum[k] * scale;
  std::fill(padded.begin() + highest + 1, padded.end() - highest, 0);
  for (Index k = 1; k <= highest; ++k) padded[points - k] = spectrum[size - k] * scale;
  if (!resampled.empty()) fft(Toward::values, padded, resampled);
  if (slope.empty()) return;
  const ScalarField& wave = harmonics(points);
  for (Index j = 0; j < points; ++j) {
    padded[j] = Complex{-padded[j].imag(), padded[j].real()} * wave[j];
  }
  fft(Toward::values, padded, slope);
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
