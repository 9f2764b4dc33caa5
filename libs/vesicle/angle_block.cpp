#include "vesicle/angle_block.hpp"

#include "geometry/fourier.hpp"
#include "support/error.hpp"
#include "vesicle/block_kernels.hpp"
#include "vesicle/inner_pressure.hpp"

namespace mlarm {

template <typename Real>
void AngleBlock::build(const Traced& frozen, const ScalarField& turning, Real* columns) {
  using Matrix = Eigen::Map<Eigen::MatrixX<Real>>;
  const Index points = tangent_.size();
  Matrix matrix(columns, 2 * points, 2 * points);
  Matrix of_shear(columns + 4 * points * points, 2 * points, points);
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
      const auto [axial_force, shear] = kernels.diagonal(j);
      matrix(j, j) = Real(axial_force.real());
      matrix(points + j, j) = Real(axial_force.imag());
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
}

template <typename Real>
bool AngleBlock::set_equations(const Traced& frozen, const ScalarField& turning, bool iterated) {
  const Index points = tangent_.size();
  if (iterated) {
    build(frozen, turning, equations_.keep<Real>(points, implicit_));
    return true;
  }
  const Scratch<Real> columns(6 * points * points);
  build(frozen, turning, columns.data());
  return equations_.factor(columns.data(), points, implicit_);
}

bool AngleBlock::start_iteration(const Setting& setting, double tautness) {
  if (setting.inverses == nullptr || !(setting.weight > 0)) return false;
  inverse().assign(setting.frozen_angle,
                   {implicit_.stiffness, tautness, contrast_, setting.material.reduced_area});
  if (!setting.inverses->knows(inverse())) return false;
  guess_.resize(setting.start.size());
  guess_.real() = *setting.axial_guess / (viscosity_ * radius_) - pressure_axial_force_;
  guess_.imag() = (setting.frozen_angle - setting.start) / setting.weight;
  return true;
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
  const BendingPressure pressure(setting.frozen_angle, tangent_);
  pressure_ = rigidity * pressure.value;
  pressure_axial_force_ = rigidity * series_of(pressure.axial_force, setting.start.size());
  implicit_ = {rigidity * setting.weight};
  // Beyond this, the explicit parts would make the formulas of high order unstable.
  constexpr double long_step = 0.1;
  const bool is_long = setting.known_angle != nullptr &&
                       implicit_.stiffness * relaxation_pace(contrast_) > long_step;
  tautness_ = series_values(setting.known_axial_force, points) / unit;
  if (is_long) {
    const Series& known = *setting.known_angle;
    tautness_ -= rigidity * BendingPressure(known, tangent_of(known, points)).axial_force;
  }
  tautness_ = tautness_.max(0);
  const double mean_tautness = setting.weight * tautness_.mean();
  const ScalarField known_turn = series_values(setting.start - setting.frozen_angle, points);
  known_shear_ = rigidity * (series_values(bending_shear(setting.start), points) - pressure.shear);
  if (is_long) {
    tautness_ += rigidity * pressure.axial_force;
    known_shear_ -= pressure_ * sliding_of(tangent_, known_turn);
    implicit_.pressure = pressure_ * setting.weight;
    implicit_.tangent = &tangent_;
  }
  known_shear_ += tautness_ * known_turn;
  tautness_ *= setting.weight;
  // In single precision, the entries of the shortest waves must not drown those of the longest.
  const bool single = setting.precision == Precision::float32 && points <= 64 &&
                      implicit_.stiffness * std::pow(double(points) / 2, 3) < 1e4;
  const ScalarField turning = turning_rate(setting.frozen_angle, points);
  const bool iterated = start_iteration(setting, mean_tautness);
  if (single && set_equations<float>(setting.frozen, turning, iterated)) return;
  if (!set_equations<double>(setting.frozen, turning, iterated))
    throw StepFailure("a membrane's equations are singular");
}

void AngleBlock::respond(std::span<const Complex> background, bool with_forcing, double bound,
                         Layer& layer, Response* response) {
  const Index points = tangent_.size();
  const Scratch<Complex> values(points);
  const Scratch<double> unknowns(2 * points);
  interpolate(background, {}, values);
  for (Index j = 0; j < points; ++j) {
    const Complex flow = values[j] * std::conj(tangent_[j]) * (1 / radius_);
    unknowns[j] = flow.real() + (with_forcing ? known_flow_[j] : 0);
    unknowns[points + j] = flow.imag() + (with_forcing ? known_flow_[points + j] : 0);
  }
  equations_.solve(unknowns, bound, with_forcing ? span_of(guess_) : std::span<Complex>());
  const double* turning = &unknowns[points];
  const double unit = viscosity_ * radius_;
  if (response != nullptr) {
    for (Index j = 0; j < points; ++j) values[j] = {unknowns[j], turning[j]};
    const Scratch<Complex> spectrum(points);
    const Index terms = series_terms(points);
    fit_series(values, spectrum.first(terms));
    response->axial_force =
        unit * (VectorField::Map(spectrum.data(), terms).real().matrix() + pressure_axial_force_);
    response->pressure = viscosity_ * pressure_;
    response->turning = VectorField::Map(spectrum.data(), terms).imag();
  }
  layer.density.resize(points);
  const double factor = unit * single_layer_factor(viscosity_);
  const Scratch<double> shears(points);
  equations_.find_shear(turning, shears.data());
  for (Index j = 0; j < points; ++j) {
    const double shear =
        shears[j] + tautness_[j] * turning[j] + (with_forcing ? known_shear_[j] : 0);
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

VectorField AngleBlock::velocity(const Response& response) const {
  VectorField values =
      tangent_ * series_values(response.turning, tangent_.size()) * Complex{0, radius_};
  integrate_in_place(span_of(values));
  return values + response.drift;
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
