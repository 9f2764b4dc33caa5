#include "space/surface/samples.hpp"

#include <Eigen/Eigenvalues>

namespace mlarm::space {

Samples::Samples(const Series& shape, const Grid& its_grid) : grid(&its_grid) {
  const Fields jets = grid->values(shape, up_to_first);
  position = jets.leftCols<3>();
  along_theta = jets.middleCols<3>(3);
  along_phi = jets.rightCols<3>();
  area_normal.resize(position.rows(), 3);
  for (Index k = 0; k < position.rows(); ++k)
    area_normal.row(k) = along_theta.row(k).cross(along_phi.row(k));
  const double stretch = std::sqrt(std::max(along_theta.rowwise().squaredNorm().maxCoeff(),
                                            along_phi.rowwise().squaredNorm().maxCoeff()));
  spacing = stretch * pi / std::min(double(grid->rings()), double(grid->meridians()) / 2);
}

Moments::Moments(const Series& shape) {
  const Index degree = degree_of(shape);
  const Index rings = 5 * degree / 2 + 24;  // exact, but for the area of a slender surface
  const Samples samples(shape, Grid::of(degree, rings, 2 * rings));
  const Vector middle = mean_of(shape);
  area = samples.areas().sum();
  Vector first = Vector::Zero();
  Tensor second = Tensor::Zero();
  for (Index k = 0; k < samples.position.rows(); ++k) {
    const Vector arm = samples.position.row(k).transpose() - middle;
    const double flux = arm.dot(samples.area_normal.row(k)) * samples.grid->weights()[k];
    volume += flux / 3;
    first += flux / 4 * arm;
    second += flux / 5 * arm * arm.transpose();
  }
  first /= volume;
  centroid = middle + first;
  const Eigen::SelfAdjointEigenSolver<Tensor> solver(second / volume - first * first.transpose());
  semi_axes = (5 * solver.eigenvalues().reverse()).cwiseSqrt();
  axes = solver.eigenvectors().rowwise().reverse();
}

Series volume_gradient(const Series& shape) {
  const Grid& grid = Grid::fine(degree_of(shape));
  return grid.project(Samples(shape, grid).area_normal);
}

double volume_of(const Series& shape) {
  return volume_gradient(shape).cwiseProduct(shape).bottomRows(shape.rows() - 1).sum() / 3;
}

void restore_volume(Series& shape, double volume) {
  for (int newton = 0; newton < 8; ++newton) {
    const Series gradient = volume_gradient(shape);
    const double lack =
        volume - gradient.cwiseProduct(shape).bottomRows(shape.rows() - 1).sum() / 3;
    shape += lack / gradient.squaredNorm() * gradient;
    if (std::abs(lack) < 1e-7 * volume) return;  // its square is now left
  }
}

Vector centroid_velocity(const Series& shape, const Series& velocity) {
  const Index degree = degree_of(shape);
  const Samples samples(shape, Grid::of(degree, 2 * degree + 1, 4 * degree + 2));
  const Points arms = samples.position.rowwise() - mean_of(shape).transpose();
  const Eigen::VectorXd outflow = samples.area_normal.cwiseProduct(samples.grid->values(velocity))
                                      .rowwise()
                                      .sum()
                                      .cwiseProduct(samples.grid->weights());
  return arms.transpose() * outflow / volume_of(shape);
}

double normal_tail(const Samples& samples, Series series, Index from) {
  series.topRows(from * from).setZero();
  return samples.normals()
      .cwiseProduct(samples.grid->values(series))
      .rowwise()
      .sum()
      .cwiseAbs()
      .maxCoeff();
}

}  // namespace mlarm::space
