#include "vesicle/angle_form.hpp"

#include <Eigen/LU>

#include "geometry/fourier.hpp"
#include "support/error.hpp"
#include "support/lanes.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

constexpr double root_of_half = std::numbers::sqrt2 / 2;

Complex quarter_turned(Complex z) { return {-z.imag(), z.real()}; }

void find_tangent(const Series& angle, VectorField& tangent) {
  const Index points = tangent.size();
  const Scratch<Complex> terms(angle.size());
  std::ranges::copy(angle, terms.begin());
  sum_series(terms, span_of(tangent));
  vectorised([&] {
    constexpr int lanes = Lanes<double>::count;
    const double step = 2 * pi / double(points);
    for (Index first = 0; first < points; first += lanes) {
      Lanes<double> angles = 0;
      for (int lane = 0; lane < lanes; ++lane) {
        const Index j = std::min(first + lane, points - 1);
        angles.set(lane, tangent[j].real() + step * double(j));
      }
      const ComplexLanes<double> units = unit_vector(angles);
      for (int lane = 0; lane < lanes && first + lane < points; ++lane)
        tangent[first + lane] = units[lane];
    }
  });
}

/// One step of Newton's method towards a closed curve of this reduced area, or of any if that is 0.
/// `curve` has the perimeter 2π. Returns the size of the change, or 0 if none is needed.
double mend_angle(Series& angle, const Traced& traced, double reduced_area) {
  constexpr double exact = 1e-12;
  const Curve& curve = traced.curve;
  const VectorField& tangent = traced.tangent;
  const Index points = curve.size();
  const Complex opening = tangent.mean();
  double enclosed = 0;
  for (Index j = 0; j < points; ++j) enclosed += cross(curve[j], tangent[j]) / double(points);
  const Eigen::Vector3d misfit{opening.real(), opening.imag(),
                               reduced_area > 0 ? enclosed - reduced_area : 0};
  if (misfit.norm() < exact) return 0;
  const Scratch<Complex> values(points);
  const Scratch<Complex> closing(angle.size());
  const Scratch<Complex> swelling(angle.size());
  for (Index j = 0; j < points; ++j) values[j] = quarter_turned(tangent[j]);
  fit_series(values, closing);
  for (Index j = 0; j < points; ++j)
    values[j] = reduced_area > 0 ? 2 * dot(curve[j], tangent[j]) : 0;
  fit_series(values, swelling);
  const auto slope = [&](Index k) {
    return Eigen::Vector3d{closing[k].real(), closing[k].imag(), swelling[k].real()};
  };
  std::array<double, 9> sums{};  // a matrix would be stored and loaded again for each term
  if (reduced_area == 0) sums.back() = 1;
  for (Index k = 0; k < angle.size(); ++k) {
    const std::array<double, 3> own{closing[k].real(), closing[k].imag(), swelling[k].real()};
    for (int entry = 0; entry < 9; ++entry) sums[entry] += own[entry % 3] * own[entry / 3];
  }
  const Eigen::Matrix3d normal(sums.data());
  const Eigen::Vector3d multipliers = normal.inverse() * misfit;
  for (Index k = 0; k < angle.size(); ++k) angle[k] -= slope(k).dot(multipliers);
  return std::sqrt(std::abs(multipliers.dot(misfit)));
}

/// Traces the curve at the perimeter 2π. Returns false if the angle is too far from what it must
/// be.
bool trace_unit(double reduced_area, Series& angle, Index points, Traced& traced) {
  constexpr int most_passes = 12;
  constexpr double last_change = 1e-6;  // it leaves a misfit of about its square
  constexpr double most_change = 0.5;
  traced.tangent.resize(points);
  double change = most_change;
  for (int pass = 0; change != 0; ++pass) {
    if (pass == most_passes || !(change <= most_change)) return false;
    find_tangent(angle, traced.tangent);
    traced.curve = traced.tangent;
    integrate_in_place(span_of(traced.curve));
    change = change < last_change ? 0 : mend_angle(angle, traced, reduced_area);
  }
  return true;
}

}  // namespace

void sum_series(std::span<const Complex> terms, std::span<Complex> values) {
  const std::size_t points = values.size();
  const Scratch<Complex> spectrum(points);
  const std::size_t highest = terms.size() / 2;
  std::fill(&spectrum[highest + 1], &spectrum[points - highest - 1] + 1, 0);
  spectrum[0] = terms[0];
  for (std::size_t k = 1; k <= highest; ++k) {
    const Complex odd = quarter_turned(terms[2 * k]);
    spectrum[k] = (terms[2 * k - 1] - odd) * root_of_half;
    spectrum[points - k] = (terms[2 * k - 1] + odd) * root_of_half;
  }
  to_values(spectrum, values);
}

void fit_series(std::span<const Complex> values, std::span<Complex> terms) {
  const std::size_t points = values.size();
  const Scratch<Complex> spectrum(points);
  to_spectrum(values, spectrum);
  terms[0] = spectrum[0];
  for (std::size_t k = 1; 2 * k < terms.size(); ++k) {
    terms[2 * k - 1] = (spectrum[k] + spectrum[points - k]) * root_of_half;
    terms[2 * k] = quarter_turned(spectrum[k] - spectrum[points - k]) * root_of_half;
  }
}

ScalarField series_values(const Series& series, Index points) {
  const Scratch<Complex> terms(series.size());
  const Scratch<Complex> values(points);
  std::ranges::copy(series, terms.begin());
  sum_series(terms, values);
  return VectorField::Map(values.data(), points).real();
}

Series series_of(const ScalarField& values, Index terms) {
  const Scratch<Complex> given(values.size());
  const Scratch<Complex> fitted(terms);
  std::ranges::copy(values, given.begin());
  fit_series(given, fitted);
  return VectorField::Map(fitted.data(), terms).real();
}

Series with_terms(const Series& series, Index terms) {
  Series result = Series::Zero(terms);
  result.head(std::min(terms, series.size())) = series.head(std::min(terms, series.size()));
  return result;
}

ScalarField turning_rate(const Series& angle, Index points) {
  Series slope(angle.size());
  slope[0] = 1;
  for (Index k = 1; 2 * k < angle.size(); ++k) {
    slope[2 * k - 1] = double(k) * angle[2 * k];
    slope[2 * k] = -double(k) * angle[2 * k - 1];
  }
  return series_values(slope, points);
}

void integrate_in_place(std::span<Complex> values) {
  const std::size_t points = values.size();
  const Scratch<Complex> spectrum(points);
  to_spectrum(values, spectrum);
  spectrum[0] = 0;
  for (std::size_t k = 1; 2 * k < points; ++k) {
    const double per_k = 1 / double(k);
    spectrum[k] = quarter_turned(spectrum[k]) * -per_k;
    spectrum[points - k] = quarter_turned(spectrum[points - k]) * per_k;
  }
  to_values(spectrum, values);
}

VectorField tangent_of(const Series& angle, Index points) {
  VectorField tangent(points);
  find_tangent(angle, tangent);
  return tangent;
}

Series angle_of(const Curve& curve, Index terms) {
  const Index points = std::max(2 * curve.size(), terms + 3);
  const VectorField slope = to_values(differentiated(to_spectrum(curve)), points);
  ScalarField angle(points);
  angle[0] = std::arg(slope[0]);
  for (Index j = 1; j < points; ++j)
    angle[j] = angle[j - 1] + std::arg(slope[j] / slope[j - 1]) - 2 * pi / double(points);
  return series_of(angle, terms);
}

void trace_vesicle(std::size_t vesicle, const Material& material, Series& angle, Index points,
                   Complex center, Traced& traced) {
  if (!trace_unit(material.reduced_area, angle, points, traced))
    throw StepFailure(fmt::format("vesicle {} lost its shape", vesicle + 1));
  traced.perimeter = material.perimeter;
  traced.curve = center + traced.curve * (material.perimeter / (2 * pi));
}

void trace_closed(double area, Series& angle, Index points, Complex center, Traced& traced) {
  const double enclosed =
      trace_unit(0, angle, points, traced) ? pi * cross(traced.curve, traced.tangent).mean() : 0;
  if (!(enclosed > 0)) throw StepFailure("a particle lost its shape");
  traced.perimeter = 2 * pi * std::sqrt(area / enclosed);
  traced.curve = center + traced.curve * std::sqrt(area / enclosed);
}

}  // namespace mlarm
