#include "stokes/close_evaluation.hpp"

#include "geometry/fourier.hpp"
#include "stokes/simd_kernels.hpp"

namespace mlarm {
namespace {

template <int Columns>
using Table = Eigen::Array<Complex, Eigen::Dynamic, Columns, Eigen::RowMajor>;

template <int Columns>
Table<Columns> cauchy_table(const Curve& nodes, const Table<Columns>& weights,
                            const Eigen::ArrayXcd& targets) {
  Table<Columns> sums(targets.size(), Columns);
  simd::cauchy_sums({nodes.data(), std::size_t(nodes.size())}, weights.data(), Columns,
                    {targets.data(), std::size_t(targets.size())}, sums.data());
  return sums;
}

}  // namespace

CloseEvaluation::CloseEvaluation(const Curve& curve, Side side, Index refinement)
    : side_(side), center_(curve.mean()) {
  const Index points = refinement * curve.size();
  const Spectrum shape = to_spectrum(curve - center_);
  const VectorField speed = to_values(differentiated(shape), points);
  nodes_ = to_values(shape, points);
  element_ = speed * (2 * pi / double(points));
  per_speed_ = speed.conjugate() * speed.abs2().inverse();
}

VectorField CloseEvaluation::velocity(const Layer& layer, const Eigen::ArrayXcd& targets) const {
  const Index points = nodes_.size();
  const Complex full_turn{0, 2 * pi};
  const Spectrum density = to_spectrum(layer.density);
  const VectorField rho = to_values(density, points);
  const VectorField rho_alpha = to_values(differentiated(density), points);
  const VectorField tau =
      layer.sign * rho.conjugate() + nodes_.conjugate() * rho_alpha * per_speed_;

  Table<3> densities(points, 3);
  densities << element_, rho * element_, tau * element_;
  const Table<3> on_curve = cauchy_table(nodes_, densities, nodes_);
  const VectorField own = on_curve.col(0) + (side_ == Side::inside ? full_turn : 0);
  const double step = 2 * pi / double(points);
  const VectorField phi = on_curve.col(1) - own * rho - step * rho_alpha;
  const VectorField psi = on_curve.col(2) - own * tau - step * derivative(tau);

  Table<4> limits(points, 4);
  limits << element_, phi * element_, step * derivative(phi), psi * element_;
  const Eigen::ArrayXcd z = targets - center_;
  const Table<4> sums = cauchy_table(nodes_, limits, z);
  const VectorField scale = (sums.col(0) + (side_ == Side::outside ? full_turn : 0)).inverse();
  return sums.col(1) * scale - z * (sums.col(2) * scale).conjugate() +
         (sums.col(3) * scale).conjugate();
}

}  // namespace mlarm
