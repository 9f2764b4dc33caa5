#pragma once

#include <Eigen/Core>
#include <complex>
#include <numbers>
#include <span>
#include <vector>

namespace mlarm {

using Index = Eigen::Index;

/// A point or a vector of the plane, x + iy.
using Complex = std::complex<double>;

/// A closed curve, counter-clockwise: its N points at the parameters α = 2πj/N, N even. The curve
/// between them is the trigonometric interpolant without the Nyquist harmonic.
using Curve = Eigen::ArrayXcd;

/// Values at the points of a curve.
using VectorField = Eigen::ArrayXcd;
using ScalarField = Eigen::ArrayXd;

/// The side of a curve on which the fluid of interest lies.
enum class Side { outside, inside };

inline constexpr double pi = std::numbers::pi;
inline constexpr double degree = pi / 180;
inline constexpr Complex imaginary_unit{0, 1};

inline double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }
inline double cross(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }

/// |a|, without the overflow guards that make `std::abs` slow.
inline double magnitude(Complex a) { return std::sqrt(dot(a, a)); }

inline ScalarField magnitude(const VectorField& a) { return a.abs2().sqrt(); }
inline ScalarField dot(const VectorField& a, const VectorField& b) {
  return a.real() * b.real() + a.imag() * b.imag();
}
inline ScalarField cross(const VectorField& a, const VectorField& b) {
  return a.real() * b.imag() - a.imag() * b.real();
}

inline std::span<const Complex> span_of(const VectorField& field) {
  return {field.data(), std::size_t(field.size())};
}
inline std::span<Complex> span_of(VectorField& field) {
  return {field.data(), std::size_t(field.size())};
}

/// All x, then all y: the layout on which dense operators act.
inline Eigen::VectorXd stacked(const VectorField& field) {
  Eigen::VectorXd values(2 * field.size());
  values << field.real(), field.imag();
  return values;
}

inline VectorField unstacked(const Eigen::Ref<const Eigen::VectorXd>& values) {
  VectorField field(values.size() / 2);
  field.real() = values.head(field.size());
  field.imag() = values.tail(field.size());
  return field;
}

/// Puts the fields end to end at the start of `all`, which gets `spare` more values after them.
inline void join(const std::vector<VectorField>& fields, VectorField& all, Index spare = 0) {
  Index size = spare;
  for (const VectorField& field : fields) size += field.size();
  all.resize(size);
  Index start = 0;
  for (const VectorField& field : fields) {
    all.segment(start, field.size()) = field;
    start += field.size();
  }
}

/// The fields end to end.
inline VectorField joined(const std::vector<VectorField>& fields) {
  VectorField all;
  join(fields, all);
  return all;
}

/// Undoes `joined` for fields of `points` values each.
inline std::vector<VectorField> split_up(const Eigen::Ref<const VectorField>& all, Index points) {
  std::vector<VectorField> fields;
  fields.reserve(all.size() / points);
  for (Index start = 0; start < all.size(); start += points) {
    fields.emplace_back(all.segment(start, points));
  }
  return fields;
}

}  // namespace mlarm
