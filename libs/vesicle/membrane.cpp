#include "vesicle/membrane.hpp"

#include "geometry/fourier.hpp"
#include "stokes/self_interaction.hpp"
#include "support/memo.hpp"

namespace mlarm {
namespace {

/// The Fourier tools as matrices on real nodal values.
struct SpectralMatrices {
  explicit SpectralMatrices(Index n)
      : fine(3 * n / 2),  // the least grid on which a product keeps its low harmonics exact
        restriction(n, fine),
        slope(fine, n),
        fourth(n, n) {
    Eigen::VectorXd zigzag(n);
    for (Index j = 0; j < n; ++j) {
      const Spectrum unit = to_spectrum(Eigen::VectorXcd::Unit(n, j).array());
      restriction.row(j) = to_values(unit, fine).real() * (double(n) / double(fine));
      slope.col(j) = to_values(differentiated(unit), fine).real();
      fourth.col(j) = to_values(differentiated(unit, 4)).real();
      zigzag[j] = j % 2 == 0 ? 1 : -1;
    }
    nyquist = zigzag * zigzag.transpose() / double(n);
  }

  Index fine;
  Eigen::MatrixXd restriction;  ///< from the fine grid
  Eigen::MatrixXd slope;        ///< ∂_α, onto the fine grid
  Eigen::MatrixXd fourth;       ///< ∂_α⁴
  Eigen::MatrixXd nyquist;      ///< projection on the Nyquist harmonic
};

VectorField fine_slope(const VectorField& values) {
  return to_values(differentiated(to_spectrum(values)), product_points(values.size()));
}

}  // namespace

double bending_factor(const Material& material) {
  return -material.bending_rigidity * std::pow(2 * pi / material.perimeter, 3);
}

ScalarField stretch_rate(const Curve& membrane, const VectorField& velocity, double perimeter) {
  return resample_scalar(dot(fine_slope(membrane), fine_slope(velocity)), membrane.size()) *
         std::pow(2 * pi / perimeter, 2);
}

VectorField bending_resultant(const Curve& membrane, const Material& material) {
  return derivative(membrane, 3) * bending_factor(material);
}

VectorField tension_resultant(const Curve& membrane, const ScalarField& tension, double perimeter) {
  const VectorField slope = fine_slope(membrane);
  return resample(slope * resample_scalar(tension, slope.size()), membrane.size()) *
         (2 * pi / perimeter);
}

VectorField without_torque(const Curve& membrane, const VectorField& resultant) {
  const VectorField slope = derivative(membrane);  // the torque ∮ x × F_s ds is −∮ x_α × F dα
  return resultant - slope * Complex{0, cross(slope, resultant).sum() / slope.abs2().sum()};
}

MembraneOperators::MembraneOperators(Curve shape, const Material& material, double viscosity)
    : shape_(std::move(shape)),
      material_(material),
      mobility_(single_layer_matrix(shape_, viscosity)),
      stretch_(shape_.size(), 2 * shape_.size()) {
  const Index n = shape_.size();
  const auto& matrices = table_for_size<SpectralMatrices>(n);
  const double per_length = 2 * pi / material.perimeter;
  const VectorField tangent =
      to_values(differentiated(to_spectrum(shape_)), matrices.fine) * (per_length * per_length);
  Eigen::MatrixXd pointwise(matrices.fine, 2 * n);
  pointwise << tangent.real().matrix().asDiagonal() * matrices.slope,
      tangent.imag().matrix().asDiagonal() * matrices.slope;
  stretch_.noalias() = matrices.restriction * pointwise;
  tension_flow_.noalias() = (-1 / per_length) * mobility_ * stretch_.transpose();
  if (material.has_contrast()) {
    yield_ = (Eigen::MatrixXd::Identity(2 * n, 2 * n) +
              (material.viscosity_contrast - 1) * double_layer_matrix(shape_))
                 .inverse();
    tension_flow_ = yield_ * tension_flow_;
  }
  Eigen::MatrixXd schur = -stretch_ * tension_flow_;
  schur += schur.diagonal().mean() * matrices.nyquist;  // tension has no Nyquist harmonic
  schur_.compute(schur);
}

ScalarField MembraneOperators::tension(const VectorField& velocity) const {
  return Eigen::VectorXd(schur_.solve(stretch_ * yielded(stacked(velocity))));
}

VectorField MembraneOperators::advect(const VectorField& velocity) const {
  return unstacked(yielded(stacked(velocity))) +
         unstacked(tension_flow_ * tension(velocity).matrix());
}

VectorField MembraneOperators::bending_velocity() const {
  return unstacked(mobility_ * stacked(derivative(shape_, 4) * bending_factor(material_)));
}

std::pair<Eigen::MatrixXd, Eigen::MatrixXd> MembraneOperators::cancel_stretch(
    const Eigen::MatrixXd& rates) const {
  const Eigen::MatrixXd tensions = schur_.solve(rates);
  return {tensions, tension_flow_ * tensions};
}

ImplicitMembrane::ImplicitMembrane(const MembraneOperators& operators, const Curve& start,
                                   double weight)
    : operators_(operators), start_(start), weight_(weight) {
  const Index n = start.size();
  const Eigen::MatrixXd& fourth = table_for_size<SpectralMatrices>(n).fourth;
  const double factor = bending_factor(operators.material_);
  Eigen::MatrixXd bending(2 * n, 2 * n);
  bending.leftCols(n).noalias() = factor * operators.mobility_.leftCols(n) * fourth;
  bending.rightCols(n).noalias() = factor * operators.mobility_.rightCols(n) * fourth;
  if (operators.material_.has_contrast()) bending = operators.yield_ * bending;
  bending_tension_ = operators.schur_.solve(operators.stretch_ * bending);
  bending.noalias() += operators.tension_flow_ * bending_tension_;
  const Eigen::VectorXd centred = stacked(start - start.mean());
  start_velocity_ = bending * centred;
  start_tension_ = bending_tension_ * centred;
  system_.compute(Eigen::MatrixXd::Identity(2 * n, 2 * n) - weight * bending);
}

ImplicitMembrane::Solution ImplicitMembrane::solve(const VectorField& background) const {
  const Complex drift = background.mean();  // passes through unchanged, and may dwarf the rest
  const Eigen::VectorXd relative = operators_.yielded(stacked(background - drift));
  const Eigen::VectorXd tension = operators_.schur_.solve(operators_.stretch_ * relative);
  const Eigen::VectorXd u =
      system_.solve(relative + operators_.tension_flow_ * tension + start_velocity_);
  const VectorField velocity = resample(unstacked(u), start_.size()) + drift;
  return {velocity, tension + start_tension_ + weight_ * (bending_tension_ * u),
          start_ + weight_ * velocity};
}

VectorField ImplicitMembrane::resultant(const Solution& solution) const {
  const Material& material = operators_.material_;
  return bending_resultant(solution.shape, material) +
         tension_resultant(operators_.shape_, solution.tension, material.perimeter);
}

Curve relax_by_euler(const MembraneOperators& operators, double duration) {
  const Curve& shape = operators.shape();
  return ImplicitMembrane(operators, shape, duration).solve(VectorField::Zero(shape.size())).shape;
}

Curve relax(Curve shape, const Material& material, double viscosity, double duration, int pieces) {
  const double step = duration / pieces;
  for (int piece = 0; piece < pieces; ++piece) {
    const MembraneOperators at_start(shape, material, viscosity);
    const MembraneOperators halfway(relax_by_euler(at_start, step / 2), material, viscosity);
    shape = 2 * relax_by_euler(halfway, step / 2) - relax_by_euler(at_start, step);
  }
  return shape;
}

}  // namespace mlarm
