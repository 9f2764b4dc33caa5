#include "drop/drop_block.hpp"

#include "geometry/fourier.hpp"
#include "stokes/self_interaction.hpp"
#include "support/error.hpp"
#include "vesicle/inner_pressure.hpp"

namespace mlarm {

void DropBlock::assign(const Setting& setting) {
  const Curve& curve = setting.frozen.curve;
  const Index points = curve.size();
  tangent_ = setting.frozen.tangent;
  viscosity_ = setting.viscosity;
  contrast_ = setting.material.viscosity_contrast;
  weight_ = setting.weight;
  neck_ = neck_of(curve);
  const Eigen::MatrixXd slope = derivative_matrix(points, 1);
  const Eigen::VectorXd x = tangent_.real();
  const Eigen::VectorXd y = tangent_.imag();
  Eigen::MatrixXd stretching(points, 2 * points);
  stretching << x.asDiagonal() * slope, y.asDiagonal() * slope;
  sliding_ = -derivative_matrix(points, -1) * stretching;
  sliding_.rowwise() -= stacked(tangent_).transpose() / double(points);
  turning_.resize(points, 2 * points);
  turning_ << (-y).asDiagonal() * slope, x.asDiagonal() * slope;
  turning_ += turning_rate(setting.frozen_angle, points).matrix().asDiagonal() * sliding_;
  turning_ *= 2 * pi / setting.frozen.perimeter;

  const Eigen::MatrixXd single = surface_tension_ * single_layer_matrix(curve, viscosity_);
  const VectorField of_pressure = pressure_resultant(tangent_);
  pressure_ = dot(tangent_, of_pressure).sum() / of_pressure.abs2().sum();
  radius_ = setting.frozen.perimeter / (2 * pi);
  const Eigen::MatrixXd without_mean = slope * derivative_matrix(points, -1);
  Eigen::MatrixXd force_of_turn(2 * points, points);
  force_of_turn << slope * (-y).asDiagonal() + pressure_ * without_mean * x.asDiagonal(),
      slope * x.asDiagonal() + pressure_ * without_mean * y.asDiagonal();
  const Eigen::MatrixXd flow_of_turn = single * force_of_turn;
  known_turn_ = series_values(setting.start - setting.frozen_angle, points);
  known_flow_ = single * stacked(derivative(tangent_ - pressure_ * of_pressure)) +
                flow_of_turn * known_turn_.matrix();
  // A bubble's equations alone would let it swell, so a term holds the flux at 0.
  const Eigen::VectorXd normal = stacked(imaginary_unit * tangent_);
  Eigen::MatrixXd matrix =
      normal * normal.transpose() / double(points) - weight_ * flow_of_turn * turning_;
  matrix.diagonal().array() += 1;
  if (contrast_ != 1) matrix += (contrast_ - 1) * double_layer_matrix(curve);
  if (!solver_.factor(matrix.data(), 2 * points))
    throw StepFailure("a drop's equations are singular");
}

void DropBlock::respond(std::span<const Complex> background, bool with_forcing, double /*bound*/,
                        Layer& layer, Response* response) {
  const Index points = tangent_.size();
  const auto flow = VectorField::Map(background.data(), points);
  Eigen::VectorXd values = stacked(flow - flow.mean());
  if (with_forcing) values += known_flow_;
  solver_.solve(values.data());
  const ScalarField turning = turning_ * values;
  VectorField tangent = imaginary_unit * tangent_ * (weight_ * turning);
  if (with_forcing) tangent += tangent_ * (1 + imaginary_unit * known_turn_);
  const VectorField resultant = tangent - pressure_ * pressure_resultant(tangent);
  const VectorField velocity = unstacked(values);
  layer = both_layers(
      surface_tension_ * (resultant - resultant.mean()),
      contrast_ == 1 ? VectorField() : (1 - contrast_) * (velocity - velocity.mean()), viscosity_);
  if (response == nullptr) return;
  velocity_ = velocity + flow.mean();
  response->turning = series_of(turning, series_terms(points));
  response->axial_force = surface_tension_ * Series::Unit(series_terms(points), 0);
  response->pressure = surface_tension_ * pressure_ / radius_;
  response->drift = (velocity_ + (sliding_ * values).array() * tangent_).mean();
}

}  // namespace mlarm
