#include "space/problem/soft_piece.hpp"

#include "space/surface/samples.hpp"

namespace mlarm::space {
namespace {

/// With so large a dilation ratio, the tension is a plain multiplier of the area.
const MembraneLaw shell_law(Kind::capsule,
                            {.shear_modulus = 1, .dilation_ratio = 1e12, .bending_rigidity = 0.05});

bool has_fixed_area(const Particle& particle) {
  const Material& material = particle.material;
  const bool is_stiff = is_elastic(particle.kind) && material.law == ElasticLaw::skalak &&
                        material.dilation_ratio >= 10;
  return particle.kind == Kind::vesicle ||
         (is_stiff && Moments(particle.shape).reduced_volume() < 0.95);
}

MembraneState state_of(const Series& shape) {
  return {centred(shape), {}, {}, Eigen::VectorXd::Zero(count_of(degree_of(shape) - 1))};
}

}  // namespace

SoftPiece::SoftPiece(const Particle& particle, const Series& shape)
    : keeps_area_(has_fixed_area(particle)),
      shell_(shell_law, shape, degree_of(shape), Vector::Zero()),
      soap_film_({Kind::capsule, {.dilation_ratio = 0, .surface_tension = 1}}, shape,
                 degree_of(shape), Vector::Zero()) {
  const MembraneResponse response = soap_film_.respond(state_of(shape));
  sizes_ = {response.volume, response.area};
}

Series SoftPiece::force(const Series& shape) {
  const double area_modulus = keeps_area_ ? 30 : 1;
  MembraneState state = state_of(shape);
  state.tension = area_modulus * shell_.respond(state).constraint;
  return shell_.respond(state).force;
}

void SoftPiece::constrain(Series& shape, Series& force, const Eigen::VectorXd& masses) {
  const Index count = keeps_area_ ? 2 : 1;
  const MembraneResponse response = soap_film_.respond(state_of(shape));
  Eigen::MatrixXd gradients(shape.size(), 2);
  const Series of_volume = volume_gradient(shape);
  gradients << flat(of_volume), -flat(response.force);
  const auto kept = gradients.leftCols(count);
  const Eigen::MatrixXd ways =
      masses.transpose().replicate(3, 1).reshaped().cwiseInverse().asDiagonal() * kept;
  const Eigen::MatrixXd inverse = (kept.transpose() * ways).inverse();
  flat(shape) +=
      ways * (inverse * (sizes_ - Eigen::Vector2d(response.volume, response.area)).head(count));
  flat(force) -= kept * (inverse * (ways.transpose() * flat(force)));
}

}  // namespace mlarm::space
