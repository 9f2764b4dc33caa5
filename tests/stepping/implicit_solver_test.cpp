#include "stepping/fixed_step/implicit_solver.hpp"

#include <gtest/gtest.h>

#include "stokes/multipole_sum.hpp"
#include "support/error.hpp"
#include "tests/reference.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

void expect_reference(const reference::Case& which, double x_tolerance = 1e-4) {
  const RunConfig config = reference::load(which, {"vesicle.points=64"});
  const Suspension suspension = config.suspension();
  const DirectSum sum;
  const auto errors =
      reference::errors(which, ImplicitSolver(suspension, sum, {}), config.start(), 2e-5);
  EXPECT_LT(errors.position, x_tolerance);
  EXPECT_LT(errors.y, 1e-4);
  EXPECT_LT(errors.degrees, 0.015);
}

TEST(ImplicitReference, Shear) { expect_reference(reference::shear); }
TEST(ImplicitReference, Rounder) { expect_reference(reference::rounder); }
TEST(ImplicitReference, ViscousTankTreading) { expect_reference(reference::viscous_tank_treading); }
TEST(ImplicitReference, ViscousTumbling) { expect_reference(reference::viscous_tumbling); }
TEST(ImplicitReference, PairShear) { expect_reference(reference::pair_shear); }
TEST(ImplicitReference, CouetteThree) { expect_reference(reference::couette_three); }
TEST(ImplicitReference, Parabolic) { expect_reference(reference::parabolic, 1e-3); }

/// Two vesicles that are passing each other, some time after a start from ellipses.
VectorField passing_pair(int order, double step, Index points) {
  const RunConfig config = reference::load(
      reference::pair_shear, {fmt::format("vesicle.points={}", points), "vesicle.reduced_area=0.8",
                              "vesicles=[{center: [-0.2, 0.13]}, {center: [0.2, -0.13]}]"});
  const Suspension suspension = config.suspension();
  const DirectSum sum;
  const ImplicitSolver solver(suspension, sum, {order, 1e-10});
  return resample(reference::run_for(solver, config.start(), 2e-3, step).shapes[0], 128);
}

double observed_order(int order) {
  const VectorField coarse = passing_pair(order, 1e-5, 48);
  const VectorField middle = passing_pair(order, 5e-6, 48);
  const VectorField fine = passing_pair(order, 2.5e-6, 48);
  return std::log2(largest(coarse - middle) / largest(middle - fine));
}

TEST(ImplicitSolver, EulerIsFirstOrder) { EXPECT_NEAR(observed_order(1), 1, 0.1); }
TEST(ImplicitSolver, Bdf2IsSecondOrder) { EXPECT_NEAR(observed_order(2), 2, 0.2); }

TEST(ImplicitSolver, ConvergesSpectrallyInSpace) {
  const VectorField converged = passing_pair(2, 1e-4, 96);
  const auto error = [&](Index points) {
    return largest(passing_pair(2, 1e-4, points) - converged);
  };
  const double at_16 = error(16);
  const double at_32 = error(32);
  const double at_64 = error(64);
  EXPECT_LT(at_32, at_16 / 16);
  EXPECT_GT(at_32 / at_64, at_16 / at_32);  // the order itself grows
}

TEST(ImplicitSolver, AnyConsistentUnitsGiveTheSameAnswerWithOrWithoutARoughSum) {
  const AutomaticSum rough(rough_sum_tolerance);
  const auto run = [](double length, double viscosity, double rigidity,
                      const InteractionSum* rough_sum) -> VectorField {
    const double time = viscosity * std::pow(length, 3) / rigidity;
    const RunConfig config(Section::parse(
        fmt::format(
            "{{fluid: {{viscosity: {}}}, vesicle: {{perimeter: {}, bending_rigidity: {}}},"
            " vesicles: [{{center: [{}, 0]}}, {{center: [{}, 0.0], angle: 90}}], time: {{end: 1}},"
            " flow: {{type: couette, inner_radius: {}, outer_radius: {}, angular_velocity: {}}}}}",
            viscosity, length, rigidity, 0.8 * length, 1.2 * length, 0.5 * length, 1.5 * length,
            100 / time),
        "units"));
    const Suspension suspension = config.suspension();
    const DirectSum sum;
    const ImplicitSolver solver(suspension, sum, {.rough_sum = rough_sum});
    return joined(reference::run_for(solver, config.start(), 5e-4 * time, 1e-4 * time).shapes) /
           length;
  };
  const VectorField plain = run(1, 1, 1, nullptr);
  EXPECT_LT(largest(plain - run(2e-5, 1e-3, 2e-19, nullptr)), 1e-8);
  EXPECT_LT(largest(plain - run(1, 1, 1, &rough)), 1e-8);
  EXPECT_LT(largest(plain - run(2e-5, 1e-3, 2e-19, &rough)), 1e-8);
}

TEST(ImplicitSolver, AStepThatFailsIsTakenAgainInPieces) {
  const RunConfig config = reference::load(reference::shear, {});
  const Suspension suspension = config.suspension();
  const DirectSum sum;
  const ImplicitSolver solver(suspension, sum, {.order = 1});
  EXPECT_THROW(solver.step(config.start(), 5e-3), StepFailure);
  const State state = advance(solver, config.start(), 5e-3);
  EXPECT_GT(state.counters.retries, 0);
  EXPECT_NEAR(area(state.shapes[0]), suspension.materials[0].area(), 1e-12);
  EXPECT_NEAR(inclination(state.shapes[0]) / degree, 18, 5);
}

}  // namespace
}  // namespace mlarm
