#include "vesicle/membrane.hpp"

#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "tests/shapes.hpp"
#include "vesicle/gmres.hpp"
#include "vesicle/observables.hpp"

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

TEST(Observables, TankTreadingIsSlidingNotTurning) {
  Random random(3);
  const Curve shape = random_vesicle(random, 32);
  const Curve later = to_values(shifted(to_spectrum(shape), -0.1 * 2 * pi)) * std::polar(1.0, 0.7);
  EXPECT_NEAR(tank_treading_distance(shape, later), -0.1, 1e-4);
}

TEST(Gmres, SolvesANonsymmetricSystemOrSaysThatItDidNot) {
  Random random(4);
  const Eigen::MatrixXd matrix =
      Eigen::MatrixXd::Identity(30, 30) +
      Eigen::MatrixXd::NullaryExpr(30, 30, [&] { return 0.1 * random.normal(); });
  const Eigen::VectorXd b = Eigen::VectorXd::LinSpaced(30, -1, 2);
  const auto apply = [&](const Eigen::VectorXd& x) -> Eigen::VectorXd { return matrix * x; };
  const GmresResult result = gmres(apply, b, 1e-9, 40);
  EXPECT_TRUE(result.converged);
  EXPECT_LT((apply(result.solution) - b).norm(), 1e-9);
  EXPECT_FALSE(gmres(apply, b, 1e-9, 3).converged);
}

}  // namespace
}  // namespace mlarm
