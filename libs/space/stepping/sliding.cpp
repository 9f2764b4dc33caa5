#include "space/stepping/sliding.hpp"

#include <Eigen/Cholesky>

namespace mlarm::space {

void choose_sliding(const Body& body, const Series& velocity, StepPoint& point) {
  constexpr Index unknowns = 12;  // a translation and a gradient
  constexpr double ridge = 1e-3;  // of the gradient; a flow along the surface leaves it open
  const Series arms = centred(point.predicted);
  const Samples samples(arms, Grid::plain(body.degree));
  const Points normals = samples.normals();
  const Eigen::VectorXd areas = samples.areas();
  const Eigen::VectorXd outflow =
      normals.cwiseProduct(samples.grid->values(velocity)).rowwise().sum();
  Eigen::Matrix<double, Eigen::Dynamic, unknowns> flows(normals.rows(), unknowns);
  flows.leftCols<3>() = normals;
  for (Index b = 0; b < 3; ++b)
    flows.middleCols<3>(3 + 3 * b) = samples.position.col(b).asDiagonal() * normals;
  Eigen::Matrix<double, unknowns, unknowns> normal = flows.transpose() * areas.asDiagonal() * flows;
  normal.diagonal().tail<9>().array() += ridge * areas.sum();
  const Eigen::Vector<double, unknowns> fit =
      normal.llt().solve(flows.transpose() * areas.cwiseProduct(outflow));
  point.drift = arms * Tensor::Map(&fit[3]).transpose();
  add_constant(point.drift, fit.head<3>());
  Series relative = velocity;
  add_constant(relative, -fit.head<3>());
  // The labels must even out as fast as the flow can disturb them. To go faster would let the
  // series' error along the surface leak into its shape.
  point.smoothing = relative.norm() / one_in_series + 0.02 * body.relaxation_rate();
}

}  // namespace mlarm::space
