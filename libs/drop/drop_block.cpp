#include "drop/drop_block.hpp"

#include "geometry/fourier.hpp"
#include "stokes/self_interaction.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// The matrix of an operator that commutes with shifts, from its answer to the first unit vector.
Eigen::MatrixXd circulant(const VectorField& first) {
  const Index size = first.size();
  return Eigen::MatrixXd::NullaryExpr(
      size, size, [&](Index i, Index j) { return first[(i + size - j) % size].real(); });
}

}  // namespace

void DropBlock::assign(const Setting& setting) {
  const Curve& curve = setting.frozen.curve;
  const Index points = curve.size();
  tangent_ = setting.frozen.tangent;
  viscosity_ = setting.viscosity;
  contrast_ = setting.material.viscosity_contrast;
  weight_ = setting.weight;
  neck_ = neck_of(curve);
  const Spectrum unit = to_spectrum(Eigen::VectorXcd::Unit(points, 0));
  const Eigen::MatrixXd slope = circulant(to_values(differentiated(unit)));
  const Eigen::VectorXd x = tangent_.real();
  const Eigen::VectorXd y = tangent_.imag();
  Eigen::MatrixXd stretching(points, 2 * points);
  stretching << x.asDiagonal() * slope, y.asDiagonal() * slope;
  sliding_ = -circulant(to_values(integrated(unit))) * stretching;
  sliding_.rowwise() -= stacked(tangent_).transpose() / double(points);
  turning_.resize(points, 2 * points);
  turning_ << (-y).asDiagonal() * slope, x.asDiagonal() * slope;
  turning_ += turning_rate(setting.frozen_angle, points).matrix().asDiagonal() * sliding_;
  turning_ *= 2 * pi / setting.frozen.perimeter;

  const Eigen::MatrixXd single = surface_tension_ * single_layer_matrix(curve, viscosity_);
  Eigen::MatrixXd force_of_turn(2 * points, points);
  force_of_turn << slope * (-y).asDiagonal(), slope * x.asDiagonal();
  const Eigen::MatrixXd flow_of_turn = single * force_of_turn;
  known_turn_ = series_values(setting.start - setting.frozen_angle, points);
  known_flow_ = single * stacked(derivative(tangent_)) + flow_of_turn * known_turn_.matrix();
  // A bubble's equations alone would let it swell, so a term holds the flux at 0.
  const Eigen::VectorXd normal = stacked(imaginary_unit * tangent_);
  Eigen::MatrixXd matrix =
      normal * normal.transpose() / double(points) - weight_ * flow_of_turn * turning_;
  matrix.diagonal().array() += 1;
  if (contrast_ != 1) matrix += (contrast_ - 1) * double_layer_matrix(curve);
  if (!solver_.factor(matrix.data(), 2 * points))
    throw StepFailure("a drop's equations are singular");
}

void DropBlock::respond(std::span<const Complex> background, bool whole, double /*bound*/,
                        Layer& layer, Response* response) {
  const Index points = tangent_.size();
  const auto flow = VectorField::Map(background.data(), points);
  Eigen::VectorXd values = stacked(flow - flow.mean());
  if (whole) values += known_flow_;
  solver_.solve(values.data());
  const ScalarField turning = turning_ * values;
  VectorField resultant = imaginary_unit * tangent_ * (weight_ * turning);
  if (whole) resultant += tangent_ * (1 + imaginary_unit * known_turn_);
  const VectorField velocity = unstacked(values);
  layer = both_layers(
      surface_tension_ * (resultant - resultant.mean()),
      contrast_ == 1 ? VectorField() : (1 - contrast_) * (velocity - velocity.mean()), viscosity_);
  if (response == nullptr) return;
  velocity_ = velocity + flow.mean();
  response->turning = series_of(turning, series_terms(points));
  response->pull = surface_tension_ * Series::Unit(series_terms(points), 0);
  response->drift = (velocity_ + (sliding_ * values).array() * tangent_).mean();
}

}  // namespace mlarm
