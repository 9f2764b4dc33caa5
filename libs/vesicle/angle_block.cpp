#include "vesicle/angle_block.hpp"

#include "geometry/fourier.hpp"
#include "support/error.hpp"
#include "vesicle/block_kernels.hpp"

namespace mlarm {
namespace {

/// The matrix of −∂_α² on the points.
template <typename Real>
struct BendingMatrix {
  explicit BendingMatrix(Index points) : entries(points, points) {
    const ScalarField column = -derivative(Eigen::VectorXcd::Unit(points, 0).array(), 2).real();
    for (Index j = 0; j < points; ++j) {
      for (Index i = 0; i < points; ++i) entries(i, j) = Real(column[(i - j + points) % points]);
    }
  }

  Eigen::MatrixX<Real> entries;
};

template <typename Real>
Real alternating_sum(const Real* values, Index count) {
  Real even = 0;
  Real odd = 0;
  for (Index j = 0; j < count; j += 2) {
    even += values[j];
    odd += values[j + 1];
  }
  return even - odd;
}

/// The harmonic that alternates from point to point has no derivative. This takes it out of the
/// equations and of the unknowns s and ω, and lets the matrix pass it through unchanged.
template <typename Matrix>
void set_aside_alternation(Matrix& matrix) {
  using Real = typename Matrix::Scalar;
  const Index points = matrix.rows() / 2;
  const Scratch<Real> signs(points);
  const Scratch<Real> of_rows(2 * points);
  for (Index j = 0; j < points; ++j) signs[j] = j % 2 == 0 ? 1 : -1;
  const Real share = 1 / Real(points);
  for (Index unknown = 0; unknown < 2; ++unknown) {
    std::ranges::fill(of_rows, 0);
    for (Index j = 0; j < points; ++j) {
      Real* column = &matrix(0, unknown * points + j);
      for (Real* part : {column, column + points}) {
        const Real excess = share * alternating_sum(part, points);
        for (Index i = 0; i < points; ++i) part[i] -= excess * signs[i];
      }
      for (Index i = 0; i < 2 * points; ++i) of_rows[i] += signs[j] * column[i];
    }
    for (Index i = 0; i < points; ++i) of_rows[unknown * points + i] -= signs[i];
    for (Index j = 0; j < points; ++j) {
      Real* column = &matrix(0, unknown * points + j);
      for (Index i = 0; i < 2 * points; ++i) column[i] -= share * signs[j] * of_rows[i];
    }
  }
}

}  // namespace

template <typename Real>
bool AngleBlock::factor(const Traced& frozen, const ScalarField& turning) {
  using Matrix = Eigen::Map<Eigen::MatrixX<Real>>;
  const Index points = tangent_.size();
  const Scratch<Real> memory(6 * points * points);
  Matrix matrix(memory.data(), 2 * points, 2 * points);
  Matrix of_shear(&memory[4 * points * points], 2 * points, points);
  known_flow_.setZero(2 * points);
  mean_log_.resize(points);
  mean_turn_.resize(points);
  vectorised([&] {
    BlockKernels<Real> kernels(frozen, radius_);
    const double share = 1 / double(points);
    for (Index j = 0; j < points; ++j) {
      const auto sums = kernels.column(j, Real(-share / 2), Real((contrast_ - 1) * share),
                                       {&matrix(0, j), &of_shear(0, j), &matrix(0, points + j)});
      mean_log_[j] = (sums.of_log - Complex{0, turning[j] / 2}) * share;
      mean_turn_[j] = (sums.of_turn + tangent_[j] * tangent_[j] * (turning[j] / 2)) * share;
    }
    neck_ = radius_ * kernels.neck();
    for (Index j = 0; j < points; ++j) {
      const auto [pull, shear] = kernels.diagonal(j);
      matrix(j, j) = Real(pull.real());
      matrix(points + j, j) = Real(pull.imag());
      of_shear(j, j) = Real(shear.real());
      of_shear(points + j, j) = Real(shear.imag());
      matrix(points + j, points + j) = Real((contrast_ + 1) / 2);
      const Real* column = &of_shear(0, j);
      Real* of_turning = &matrix(0, points + j);
      const auto tautness = Real(tautness_[j]);
      const double known = known_shear_[j];
      for (Index i = 0; i < 2 * points; ++i) of_turning[i] += tautness * column[i];
      for (Index i = 0; i < 2 * points; ++i) known_flow_[i] -= known * column[i];
    }
  });
  matrix.rightCols(points).noalias() +=
      Real(stiffness_) * of_shear * table_for_size<BendingMatrix<Real>>(points).entries;
  vectorised([&] { set_aside_alternation(matrix); });
  return solver_.factor(matrix.data(), 2 * points);
}

void AngleBlock::assign(const Setting& setting) {
  const Index points = setting.frozen.curve.size();
  tangent_ = setting.frozen.tangent;
  radius_ = setting.material.perimeter / (2 * pi);
  viscosity_ = setting.viscosity;
  contrast_ = setting.material.viscosity_contrast;
  // Forces are in units of μc from here on, which makes every entry a pure number.
  const double unit = viscosity_ * radius_;
  const double rigidity = setting.material.bending_rigidity / (radius_ * radius_ * unit);
  const Series bending = Series::NullaryExpr(setting.start.size(), [&](Index term) {
    return rigidity * double(harmonic_of(term) * harmonic_of(term)) * setting.start[term];
  });
  tautness_ = series_values(setting.known_pull, points).max(0) / unit;
  known_shear_ = series_values(bending, points) +
                 tautness_ * series_values(setting.start - setting.frozen_angle, points);
  stiffness_ = rigidity * setting.weight;
  tautness_ *= setting.weight;
  // In single precision, the entries of the shortest waves must not drown those of the longest.
  const bool single = setting.precision == Precision::float32 && points <= 64 &&
                      stiffness_ * std::pow(double(points) / 2, 3) < 1e4;
  const ScalarField turning = turning_rate(setting.frozen_angle, points);
  if (single && factor<float>(setting.frozen, turning)) return;
  if (!factor<double>(setting.frozen, turning))
    throw StepFailure("a membrane's equations are singular");
}

void AngleBlock::respond(std::span<const Complex> background, bool whole, Layer& layer,
                         Response* response) const {
  const Index points = tangent_.size();
  const Scratch<Complex> values(points);
  const Scratch<Complex> spectrum(points);
  const Scratch<double> unknowns(2 * points);
  interpolate(background, {}, values);
  for (Index j = 0; j < points; ++j) {
    const Complex flow = values[j] * std::conj(tangent_[j]) * (1 / radius_);
    unknowns[j] = flow.real() + (whole ? known_flow_[j] : 0);
    unknowns[points + j] = flow.imag() + (whole ? known_flow_[points + j] : 0);
  }
  for (double* part : {unknowns.data(), &unknowns[points]}) {
    const double excess = alternating_sum(part, points) / double(points);
    for (Index j = 0; j < points; ++j) part[j] -= j % 2 == 0 ? excess : -excess;
  }
  solver_.solve(unknowns.data());
  const double* turning = &unknowns[points];
  for (Index j = 0; j < points; ++j) values[j] = {unknowns[j], turning[j]};
  const double unit = viscosity_ * radius_;
  if (response != nullptr) {
    const Index terms = series_terms(points);
    fit_series(values, spectrum.first(terms));
    response->pull = unit * VectorField::Map(spectrum.data(), terms).real();
    response->turning = VectorField::Map(spectrum.data(), terms).imag();
  }
  to_spectrum(values, spectrum);
  VectorField::Map(spectrum.data(), points) *= harmonics(points).square();
  to_values(spectrum, values);
  layer.density.resize(points);
  const double factor = unit * single_layer_factor(viscosity_);
  for (Index j = 0; j < points; ++j) {
    const double shear =
        stiffness_ * values[j].imag() + tautness_[j] * turning[j] + (whole ? known_shear_[j] : 0);
    layer.density[j] = Complex{unknowns[j], shear} * tangent_[j] * factor;
  }
  layer.opposite.resize(contrast_ == 1 ? 0 : points);
  if (contrast_ != 1) {
    const Complex scale = imaginary_unit * radius_ * (1 - contrast_) * double_layer_factor;
    for (Index j = 0; j < points; ++j) layer.opposite[j] = turning[j] * tangent_[j] * scale;
    integrate_in_place(span_of(layer.opposite));
  }
  // A uniform resultant is no force, but its quadrature errors would be.
  layer.density -= layer.density.mean();
  if (response != nullptr) response->drift = drift_in(background, layer);
  if (contrast_ != 1) layer.density += layer.opposite;
}

/// The mean over the membrane of the equation itself. `layer.density` holds the single layer alone.
Complex AngleBlock::drift_in(std::span<const Complex> background, const Layer& layer) const {
  Complex sum = 0;
  for (Index j = 0; j < tangent_.size(); ++j) {
    const Complex rho = layer.density[j];
    sum += background[j] +
           4 * pi * (mean_log_[j].real() * rho + imaginary_unit * mean_turn_[j] * std::conj(rho));
    if (contrast_ == 1) continue;
    const Complex density = layer.opposite[j] / double_layer_factor;
    sum += mean_log_[j].imag() * density - mean_turn_[j] * std::conj(density);
  }
  return sum / double(tangent_.size());
}

}  // namespace mlarm
