#include <Eigen/Cholesky>

#include "space/meshes/mesh.hpp"
#include "space/surface/nearest.hpp"
#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

/// A series that is fitted to labelled points, on a surface of about the size 1.
class Fit {
 public:
  explicit Fit(std::vector<LabelledPoint> points) : points_(std::move(points)) {}

  /// Fits by least squares, and then moves each label to the foot of its point. After the first
  /// time it is mainly the distances along the normal that count, so the labels slide to wherever
  /// the series is smoothest.
  void improve(Index degree) {
    constexpr double along_surface = 2e-3;
    constexpr double smoothness = 2e-3;  // it shrinks the terms of the highest degree by this share
    const Index count = std::ssize(points_);
    const Index size = count_of(degree);
    Eigen::MatrixXd harmonics(size, count);
    std::vector<Tensor> weights(count, Tensor::Identity());
    Points pulls(count, 3);
    parallel_for(count, [&](Index k) {
      harmonics.col(k) = harmonics_at(degree, points_[k].label);
      if (!feet_.empty())
        weights[k] = along_surface * weights[k] + feet_[k].normal * feet_[k].normal.transpose();
      weights[k] *= 4 * pi / double(count);
      pulls.row(k) = weights[k] * points_[k].position;
    });
    Eigen::MatrixXd normal(3 * size, 3 * size);
    parallel_for(9, [&](Index k) {
      if (k / 3 < k % 3) return;
      const auto entries =
          Eigen::VectorXd::NullaryExpr(count, [&](Index j) { return weights[j](k); }).eval();
      normal.block(k / 3 * size, k % 3 * size, size, size).noalias() =
          (harmonics * entries.asDiagonal()).eval() * harmonics.transpose();
    });
    for (Index row = 0; row < normal.rows(); ++row) {
      const double l = std::floor(std::sqrt(double(row % size)));
      normal(row, row) +=
          smoothness * std::pow(std::max(0.0, l * (l + 1) - 2) / double(degree * degree), 2);
    }
    const Eigen::MatrixXd right_side = harmonics * pulls;
    shape = normal.llt().solve(right_side.reshaped().eval()).reshaped(size, 3);
    const Projector projector(shape);
    feet_ = parallel_map(
        count, [&](Index k) { return projector.foot_from(points_[k].label, points_[k].position); });
    distances.resize(count);
    for (Index k = 0; k < count; ++k) {
      points_[k].label = feet_[k].label;
      distances[k] = feet_[k].distance;
    }
  }

  double error() const { return distances.norm() / std::sqrt(double(distances.size())); }

  Series shape;
  Eigen::VectorXd distances;

 private:
  std::vector<LabelledPoint> points_;
  std::vector<Foot> feet_;
};

}  // namespace

MeshFit fit_series(const Mesh& mesh) {
  constexpr Index samples = 6000;  // ten for each term of the highest degree
  constexpr Index first_degree = 7;
  constexpr Index last_degree = 23;
  const double radius = std::cbrt(mesh.volume() * 3 / (4 * pi));
  const Vector origin = mesh.vertices[0];
  std::vector<LabelledPoint> points = labelled_points(mesh, samples);
  for (LabelledPoint& point : points) point.position = (point.position - origin) / radius;
  Fit fit(std::move(points));
  for (int round = 0; round < 10; ++round) fit.improve(first_degree);
  for (Index degree = first_degree + 4; degree <= last_degree && fit.error() > 1e-4; degree += 4) {
    Fit finer = fit;
    for (int round = 0; round < 3; ++round) finer.improve(degree);
    // What a higher degree hardly mends are the facets, or the noise of a measurement.
    if (finer.error() > 0.7 * fit.error() && fit.error() < 0.01) break;
    fit = std::move(finer);
  }
  Series shape = fit.shape;
  if (volume_of(shape) < 0) {  // the labels are a mirror image
    for (Index l = 1; l <= degree_of(shape); l += 2) shape.middleRows(l * l, 2 * l + 1) *= -1;
  }
  restore_volume(shape, 4 * pi / 3);
  shape *= radius;
  add_constant(shape, origin);
  return {shape, radius * fit.distances.cwiseAbs().maxCoeff()};
}

}  // namespace mlarm::space
