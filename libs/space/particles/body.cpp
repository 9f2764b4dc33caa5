#include "space/particles/body.hpp"

#include "space/surface/nearest.hpp"
#include "space/surface/rotation.hpp"

namespace mlarm::space {
namespace {

/// A force of 1 along `direction`, spread round the tip.
Series patch_force(const Series& shape, const Vector& direction, double patch, Index degree) {
  const Vector tip = Projector(shape).farthest_along(direction);
  const double stretch = Samples(shape, Grid::of(degree_of(shape), 32, 64)).spacing * 32 / pi;
  const Index rings = degree + degree_of(shape) + Index(std::min(14 * stretch / patch, 400.0));
  const Grid grid(std::max(degree, degree_of(shape)), rings, 2 * rings);
  const Samples samples(shape, grid);
  const Eigen::ArrayXd squares =
      (samples.position.rowwise() - tip.transpose()).rowwise().squaredNorm();
  const Eigen::VectorXd weight = (-4 * (squares - squares.minCoeff()) / (patch * patch)).exp() *
                                 samples.area_normal.rowwise().norm().array();
  const Series force = grid.project(weight / weight.dot(grid.weights()) * direction.transpose());
  return with_degree(force, degree);
}

}  // namespace

Body::Body(const Particle& particle, double viscosity, Index its_degree)
    : degree(its_degree),
      radius(std::cbrt(volume_of(particle.shape) / volume)),
      law(particle.kind, particle.material.reduced(radius, viscosity)),
      start(with_degree(particle.shape, degree)) {
  const double scale = std::cbrt(volume / volume_of(start));
  start.row(0) /= radius;
  start.bottomRows(start.rows() - 1) *= scale;
  area = Samples(start, Grid::fine(degree)).areas().sum();
  if (is_elastic(kind())) rest = scale * with_degree(particle.rest, degree);
  if (const auto& tweezers = particle.pull) {
    const Vector direction = tweezers->direction.normalized();
    pull = patch_force(particle.shape, direction, tweezers->patch, degree) +
           patch_force(particle.shape, -direction, tweezers->patch, degree);
    pull /= viscosity * radius * radius;
  }
}

Series Body::settled(Series shape) const {
  const Index rows = start.rows() - 1;
  if (kind() != Kind::rigid) {
    restore_volume(shape, volume);
    return shape;
  }
  const Tensor turn = nearest_rotation(shape.bottomRows(rows).transpose() * start.bottomRows(rows));
  shape.bottomRows(rows) = start.bottomRows(rows) * turn.transpose();
  return shape;
}

double Body::relaxation_rate() const {
  const Material& m = law.material;
  return 2 * (m.shear_modulus + m.surface_tension + 6 * m.bending_rigidity) /
         (1 + m.viscosity_contrast + m.membrane_viscosity);
}

}  // namespace mlarm::space
