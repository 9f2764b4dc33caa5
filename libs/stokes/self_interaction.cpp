#include "stokes/self_interaction.hpp"

#include "geometry/fourier.hpp"
#include "support/memo.hpp"

namespace mlarm {
namespace {

/// By the distance m between two nodes: the exact weight of ln|2 sin(Δα/2)|, less the trapezoidal
/// weight of that function (which is left out at m = 0).
struct LogWeights {
  explicit LogWeights(Index points) : correction(points) {
    const double step = 2 * pi / double(points);
    for (Index m = 0; m < points; ++m) {
      double weight = 0;
      for (Index k = 1; 2 * k <= points; ++k) {
        weight -= (2 * k == points ? 0.5 : 1) * step * std::cos(step * double(k * m)) / double(k);
      }
      correction[m] = weight - (m == 0 ? 0 : step * std::log(2 * std::sin(step * double(m) / 2)));
    }
  }

  ScalarField correction;
};

}  // namespace

Eigen::MatrixXd single_layer_matrix(const Curve& curve, double viscosity) {
  const Index n = curve.size();
  const ScalarField& correction = table_for_size<LogWeights>(n).correction;
  const VectorField speed = derivative(curve);
  const double step = 2 * pi / double(n);
  const double scale = 1 / (4 * pi * viscosity);
  // The unit of length in the logarithm is immaterial to a force with no net sum. The curve's own
  // size keeps the matrix well scaled.
  const double per_squared_length = 1 / (4 * pi * pi * speed.abs2().mean());
  Eigen::MatrixXd matrix(2 * n, 2 * n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) {
      const Complex r = i == j ? speed[i] : curve[i] - curve[j];
      const double squared = dot(r, r);
      const double log_part =
          -scale * (0.5 * step * std::log(squared * per_squared_length) + correction[i - j]);
      const double weight = scale * step / squared;
      matrix(i, j) = matrix(j, i) = log_part + weight * r.real() * r.real();
      matrix(n + i, n + j) = matrix(n + j, n + i) = log_part + weight * r.imag() * r.imag();
      matrix(n + i, j) = matrix(n + j, i) = matrix(i, n + j) = matrix(j, n + i) =
          weight * r.real() * r.imag();
    }
  }
  return matrix;
}

Eigen::MatrixXd double_layer_matrix(const Curve& curve) {
  const Index n = curve.size();
  const VectorField normal = derivative(curve) * Complex{0, -2 / double(n)};  // n ds/π
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(2 * n, 2 * n);
  const auto add = [&](Index i, Index j, Complex r, double weight) {
    matrix(i, j) += weight * r.real() * r.real();
    matrix(n + i, n + j) += weight * r.imag() * r.imag();
    matrix(n + i, j) = matrix(i, n + j) += weight * r.real() * r.imag();
  };
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      if (i == j) continue;
      const Complex r = curve[i] - curve[j];
      const double weight = dot(r, normal[j]) / (dot(r, r) * dot(r, r));
      add(i, j, r, weight);
      add(i, i, r, -weight);
    }
  }
  return matrix;
}

}  // namespace mlarm
