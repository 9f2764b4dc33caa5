#include "vesicle/inner_pressure.hpp"

#include "geometry/fourier.hpp"

namespace mlarm {

VectorField pressure_resultant(const VectorField& tangent) {
  VectorField resultant = imaginary_unit * tangent;
  integrate_in_place(span_of(resultant));
  return resultant;
}

ScalarField sliding_of(const VectorField& tangent, const ScalarField& turn) {
  return dot(tangent, pressure_resultant(tangent * turn));
}

Eigen::MatrixXd derivative_matrix(Index points, int order) {
  const Spectrum unit = to_spectrum(Eigen::VectorXcd::Unit(points, 0));
  const VectorField first = to_values(order < 0 ? integrated(unit) : differentiated(unit, order));
  return Eigen::MatrixXd::NullaryExpr(
      points, points, [&](Index i, Index j) { return first[(i + points - j) % points].real(); });
}

BendingPressure::BendingPressure(const Series& angle, const VectorField& tangent) {
  constexpr double round = 1e-12;  // any pressure would fit a circle
  const VectorField unit = pressure_resultant(tangent) * tangent.conjugate();
  value = (series_values(bending_shear(angle), tangent.size()) * unit.imag()).mean() /
          (unit.imag().square().mean() + round);
  axial_force = value * unit.real();
  shear = value * unit.imag();
}

Series bending_shear(const Series& angle) {
  return Series::NullaryExpr(angle.size(), [&](Index term) {
    return double(harmonic_of(term) * harmonic_of(term)) * angle[term];
  });
}

}  // namespace mlarm
