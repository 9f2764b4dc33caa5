#include "vesicle/membrane.hpp"

#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "tests/shapes.hpp"
#include "vesicle/observables.hpp"
#include "vesicle/symmetric_membrane.hpp"

namespace mlarm {
namespace {

TEST(Membrane, AdvectionPassesRigidMotionsAndRemovesStretching) {
  Random random(1);
  const Curve shape = random_vesicle(random, 48);
  const MembraneOperators operators(shape, {}, 2.5);
  const VectorField rigid = Complex{3, 1} + Complex{0, 7} * shape;
  EXPECT_LT(largest(operators.advect(rigid) - rigid), 1e-12);
  const VectorField flow = random_field(random, 48);
  EXPECT_GT(stretch_rate(shape, flow, 1).abs().maxCoeff(), 1);
  EXPECT_LT(stretch_rate(shape, operators.advect(flow), 1).abs().maxCoeff(), 1e-11);
}

TEST(Membrane, ForcesHaveNoTorque) {
  Random random(2);
  const Curve shape = random_vesicle(random, 32);
  const auto torque = [&](const VectorField& resultant) {
    return cross(shape, derivative(resultant)).mean();
  };
  const VectorField arbitrary = random_field(random, 32);
  EXPECT_NEAR(torque(bending_resultant(shape, {}) + tension_resultant(shape, arbitrary.real(), 1)),
              0, 1e-11);
  EXPECT_GT(std::abs(torque(arbitrary)), 1e-3);
  EXPECT_NEAR(torque(without_torque(shape, arbitrary)), 0, 1e-14);
}

TEST(Membrane, WavesOnANearCircleDecayAtTheirExactRates) {
  // Mode n decays at n(n² − 1 + σ̄)/4R³, where the mean tension σ̄ holds the excess length. With
  // nearly all of that in mode 2, σ̄ = −3.
  constexpr int n = 5;
  const Curve unit = circle(0, 1, 64);
  const Curve start = resample_by_arclength(
      unit * (1 + 2e-3 * unit.square().real() + 1e-6 * unit.pow(n).real()), 64);
  const Material material{perimeter(start), reduced_area(start), 3};
  const auto amplitude = [&](const Curve& curve) { return to_spectrum(curve)[n + 1].real(); };
  const double decay = amplitude(relax(start, material, 2, 0.02, 40)) / amplitude(start);
  EXPECT_NEAR(-std::log(decay) / 0.02, 1.5 * n * (n * n - 4) / 4, 0.05);
}

TEST(Membrane, RelaxationLowersTheBendingEnergy) {
  Curve shape = ellipse(1, 0.65, 48);
  for (int step = 0; step < 10; ++step) {
    const Curve next = Material().restored(relax(shape, {}, 1, 1e-4));
    EXPECT_LT(bending_energy(next, {}), bending_energy(shape, {}));
    shape = next;
  }
  EXPECT_NEAR(bending_energy(circle(0, 2, 16), {1, 1, 3}), 3 * pi / 2, 1e-12);
}

TEST(SymmetricMembrane, SolvesTheProblemOfTheGeneralForm) {
  Random random(5);
  for (const Index points : {24, 32, 34, 64, 96}) {
    for (const double tau : {1.1e-7, 1e-5, 1e-3}) {
      SCOPED_TRACE(testing::Message() << points << " points, tau " << tau);
      const double length = std::pow(10, random.uniform(-6, 2));
      const double viscosity = std::pow(10, random.uniform(-3, 1));
      const Material material{length, 0.65, std::pow(10, random.uniform(-19, 1))};
      const double time = material.relaxation_time(viscosity);
      const Curve frozen = length * (random_vesicle(random, points) + Complex{3, -2});
      const Curve start = frozen + 1e-3 * length * random_field(random, points);
      const VectorField background = 100 * length / time * random_field(random, points, 8);

      const MembraneOperators operators(frozen, material, viscosity);
      const ImplicitMembrane general(operators, start, tau * time);
      const auto symmetric = SymmetricMembrane::of(frozen, material, viscosity, start, tau * time);
      ASSERT_TRUE(symmetric);
      const auto expected = general.solve(background);
      const auto found = symmetric.value().solve(background);
      EXPECT_LT(largest(found.velocity - expected.velocity), 1e-8 * largest(expected.velocity));
      EXPECT_LT((found.tension - expected.tension).abs().maxCoeff(),
                1e-8 * expected.tension.abs().maxCoeff());
      EXPECT_LT(largest(found.shape - expected.shape), 1e-11 * length);

      VectorField resultant = general.resultant(expected);
      resultant -= resultant.mean();
      const auto error = [&](Precision precision) {
        return largest(symmetric.value().resultant(background, precision) - resultant) /
               largest(resultant);
      };
      EXPECT_LT(error(Precision::float64), 1e-8);
      EXPECT_LT(error(Precision::float32), 1e-5);
    }
  }
}

TEST(SymmetricMembrane, DeclinesContrastOddCountsAndVeryShortSteps) {
  const Curve shape = ellipse(1, 0.65, 32);
  EXPECT_TRUE(SymmetricMembrane::of(shape, {}, 1, shape, 1e-4));
  EXPECT_FALSE(SymmetricMembrane::of(shape, {.viscosity_contrast = 2}, 1, shape, 1e-4));
  EXPECT_FALSE(SymmetricMembrane::of(shape, {}, 1e4, shape, 1e-4));
  const Curve odd = resample(shape, 33);
  EXPECT_FALSE(SymmetricMembrane::of(odd, {}, 1, odd, 1e-4));
}

TEST(Observables, TankTreadingIsSlidingNotTurning) {
  Random random(3);
  const Curve shape = random_vesicle(random, 32);
  const Curve later = to_values(shifted(to_spectrum(shape), -0.1 * 2 * pi)) * std::polar(1.0, 0.7);
  EXPECT_NEAR(tank_treading_distance(shape, later), -0.1, 1e-4);
}

}  // namespace
}  // namespace mlarm
