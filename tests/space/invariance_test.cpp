#include "space/stepping/course.hpp"
#include "space/surface/rotation.hpp"
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

constexpr double invariance_tolerance = 1e-3;

Series last_shape(const Problem& problem, double end) {
  Course course(problem, {end, invariance_tolerance});
  while (course.stepper().time() < end) {
    const auto troubles = course.step_beyond(course.stepper().time(), [] { return true; });
    EXPECT_TRUE(troubles && troubles->empty());
  }
  return course.stepper().at(end)[0].shape;
}

class SpaceInvariance : public testing::TestWithParam<Kind> {
 protected:
  SpaceInvariance() {
    const Kind kind = GetParam();
    Material material{.viscosity_contrast = kind == Kind::rigid ? 1.0 : 3, .excess_density = 1};
    if (kind == Kind::capsule) material = {ElasticLaw::skalak, 3, 20, 0.2, 0.3, 0.5, 0, 3, 1};
    if (kind == Kind::vesicle) material.bending_rigidity = 0.3;
    if (kind == Kind::drop) material.surface_tension = 5;
    const Series shape = placed(ellipsoid({1.3, 1, 0.8}), random_.vector(), {1, 2, 3});
    problem_ = {1,
                {Tensor{{0.1, 1, 0}, {0, -0.2, 0.3}, {0.2, 0, 0.1}}},
                {0, 0.5, -1},
                {},
                {{kind, material, shape, kind == Kind::capsule ? shape : Series()}}};
    expected_ = last_shape(problem_, 1);
  }

  /// As a share of the contract's bound.
  double miss(const Series& shape) const {
    return surface_distance(Projector(shape), Projector(expected_)) /
           (2 * pi * invariance_tolerance);
  }

  RandomSurfaces random_;
  Problem problem_;
  Series expected_;
};

TEST_P(SpaceInvariance, UnderRotationsUnitsAndNewLabels) {
  const Tensor rotation = random_.rotation();
  Problem turned = problem_;
  turned.flow.pattern = rotation * problem_.flow.pattern * rotation.transpose();
  turned.gravity = rotation * problem_.gravity;
  turned.particles[0].shape *= rotation.transpose();
  EXPECT_LT(miss(last_shape(turned, 1) * rotation), 0.01);

  Problem labelled = problem_;
  for (Series* series : {&labelled.particles[0].shape, &labelled.particles[0].rest}) {
    if (series->size() > 0) *series = relabelled(*series, rotation);
  }
  EXPECT_LT(miss(last_shape(labelled, 1)), 0.3);

  constexpr double length = 3e-6;
  constexpr double time = 1e-3;
  constexpr double viscosity = 2e-3;
  constexpr double tension = viscosity * length / time;
  Problem scaled = problem_;
  Particle& particle = scaled.particles[0];
  scaled.viscosity = viscosity;
  scaled.flow.pattern /= time;
  particle.shape *= length;
  particle.rest *= length;
  Material& material = particle.material;
  material.shear_modulus *= tension;
  material.surface_tension *= tension;
  material.bending_rigidity *= tension * length * length;
  material.spontaneous_curvature /= length;
  material.membrane_viscosity *= viscosity * length;
  material.excess_density *= tension / (length * length);
  EXPECT_LT(miss(last_shape(scaled, time) / length), 0.01);
}

INSTANTIATE_TEST_SUITE_P(Kinds, SpaceInvariance,
                         testing::Values(Kind::capsule, Kind::vesicle, Kind::drop, Kind::rigid),
                         [](const auto& test) { return group_of(test.param); });

}  // namespace
}  // namespace mlarm::space
