#pragma once

// Internal: this header may change in any release.

#include <Eigen/Geometry>
#include <numbers>
#include <utility>
#include <vector>

// Real spherical harmonics, orthonormal on the unit sphere. Y(l, m) goes as cos mφ for m ≥ 0, and
// as sin |m|φ for m < 0. A surface is a map from that sphere, whose points are called labels.

namespace mlarm::space {

using Eigen::Index;
using Vector = Eigen::Vector3d;
using Tensor = Eigen::Matrix3d;
using Points = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;
using Fields = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The coefficients of a vector field, such as a surface's position. Row `index_of(l, m)` belongs
/// to Y(l, m), so the first rows are the series of a lower degree.
using Series = Points;

inline constexpr double pi = std::numbers::pi;

/// The first coefficient of the constant 1, which is √(4π).
inline constexpr double one_in_series = 2 / std::numbers::inv_sqrtpi;

constexpr Index count_of(Index degree) { return (degree + 1) * (degree + 1); }
constexpr Index index_of(Index l, Index m) { return l * l + l + m; }

template <typename Coefficients>
Index degree_of(const Coefficients& series) {
  return std::lround(std::sqrt(double(series.rows()))) - 1;
}

/// Cut off, or filled up with zeros.
template <typename Coefficients>
Coefficients with_degree(const Coefficients& series, Index degree) {
  Coefficients result = Coefficients::Zero(count_of(degree), series.cols());
  const Index shared = std::min(series.rows(), result.rows());
  result.topRows(shared) = series.topRows(shared);
  return result;
}

/// The numbers of a series, or of points, as one vector.
template <typename Matrix>
auto flat(Matrix& matrix) {
  return Eigen::VectorXd::Map(matrix.data(), matrix.size());
}

/// The root mean square, over the labels, of the terms from a degree on.
inline double size_from(const Series& series, Index degree) {
  return series.bottomRows(std::max<Index>(0, series.rows() - degree * degree)).norm() /
         one_in_series;
}

/// The mean over the labels.
inline Vector mean_of(const Series& series) { return series.row(0).transpose() / one_in_series; }

inline void add_constant(Series& series, const Vector& constant) {
  series.row(0) += one_in_series * constant.transpose();
}

/// The series of `map` times the label, which is an ellipsoid.
Series linear_series(const Tensor& map);

/// The inverse of that, for the terms of degree 1.
Tensor linear_part(const Series& series);

/// Without its mean.
inline Series centred(Series shape) {
  shape.row(0).setZero();
  return shape;
}

/// On [−1, 1], with the nodes in falling order.
struct GaussRule {
  explicit GaussRule(Index count);

  Eigen::VectorXd nodes, weights;
};

/// What is taken of a field at a label. Derivatives are along e₁ = ∂θ and e₂ = ∂φ/sin θ, and the
/// second ones are covariant on the sphere, so all stay bounded at the poles.
enum Derivative { value, d1, d2, d11, d12, d22 };
inline constexpr Index up_to_first = 3;
inline constexpr Index up_to_second = 6;

/// These two turn cos mφ into −sin mφ, and sin mφ into cos mφ.
constexpr bool is_odd_in_phi(Index derivative) { return derivative == d2 || derivative == d12; }

/// The factors of each `Derivative` of Y(l, ±m) that depend on θ, in row `index_of(l, m)` for m ≥
/// 0.
using PolarFactors = Eigen::Matrix<double, Eigen::Dynamic, up_to_second, Eigen::RowMajor>;
PolarFactors polar_factors(Index degree, double theta);

/// The factor of Y(l, m) that depends on φ.
inline double azimuthal_factor(Index m, double phi) {
  return m >= 0 ? std::cos(double(m) * phi) : std::sin(double(-m) * phi);
}

/// A point of the unit sphere.
struct Label {
  static Label toward(const Vector& direction);

  /// Its columns are e₁, e₂ and the point itself.
  Tensor frame() const;
  Vector direction() const { return frame().col(2); }

  /// By a step along e₁ and e₂.
  Label moved(const Eigen::Vector2d& step) const {
    return toward(frame() * Vector(step.x(), step.y(), 1));
  }

  double theta = 0;
  double phi = 0;
};

Eigen::VectorXd harmonics_at(Index degree, Label label);

/// A row for each `Derivative`.
using Jet = Eigen::Matrix<double, up_to_second, 3>;
Jet jet_at(const Series& series, Label label);

/// From the three second derivatives.
inline Eigen::Matrix2d symmetric(const Vector& second) {
  return Eigen::Matrix2d{{second[0], second[1]}, {second[1], second[2]}};
}

}  // namespace mlarm::space
