#include <fmt/format.h>
#include <gtest/gtest.h>

#include "simulation/simulation.hpp"
#include "tests/reference.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

State after(double time, const reference::Case& which, const std::vector<std::string>& settings) {
  const Simulation simulation(reference::load(which, settings));
  return reference::run_for(simulation.stepper(), simulation.start(), time, 1e-4);
}

TEST(Contrast, TheSplitSchemesMeetTheReferences) {
  for (const char* solver : {"solver=mlarm", "solver=split"}) {
    for (const reference::Case& which :
         {reference::viscous_tank_treading, reference::viscous_tumbling}) {
      const Simulation simulation(reference::load(which, {solver}));
      const auto errors = reference::errors(which, simulation.stepper(), simulation.start(), 1e-4);
      EXPECT_LT(errors.degrees, which.config == "viscous_tumbling" ? 0.07 : 0.02) << solver;
      EXPECT_LT(errors.counters.exact_share(1), 0.01);
    }
  }
}

TEST(Contrast, TheFastModelServesRandomKindsInShear) {
  Random random(7);
  for (int draw = 0; draw < 8; ++draw) {
    const double reduced_area = random.uniform(0.55, 0.95);
    const std::string kind = fmt::format("vesicle={{reduced_area: {}, viscosity_contrast: {}}}",
                                         reduced_area, random.log_uniform(0.2, 10));
    const State exact =
        after(0.015, reference::viscous_tumbling,
              {"vesicles=[{center: [0, 0]}]", kind, "solver=implicit", "vesicle.points=48"});
    const State state =
        after(0.015, reference::viscous_tumbling, {"vesicles=[{center: [0, 0]}]", kind});
    EXPECT_NEAR(std::remainder(inclination(state.shapes[0]) - inclination(exact.shapes[0]), pi), 0,
                0.3 * degree)
        << kind;
    EXPECT_LT(state.counters.exact_share(1), 0.01) << kind;
  }
}

TEST(Contrast, AMixedSuspensionFollowsTheImplicitSolverBetweenWalls) {
  const std::string mixed =
      "vesicles=[{center: [1.3, 0], angle: 90, viscosity_contrast: 10, reduced_area: 0.9},"
      " {center: [1.62, 0.1], angle: 80, viscosity_contrast: 0.2, bending_rigidity: 3},"
      " {center: [1.3, 0.55], angle: 110, perimeter: 0.8, reduced_area: 0.58},"
      " {center: [1.95, -0.1], angle: 90, viscosity_contrast: 20}]";  // takes exact operators
  const State exact = after(0.005, reference::couette_three, {mixed, "solver=implicit"});
  for (const char* solver : {"solver=mlarm", "solver=split"}) {
    const State state = after(0.005, reference::couette_three, {mixed, solver});
    for (std::size_t i = 0; i < exact.shapes.size(); ++i) {
      EXPECT_LT(std::abs(centroid(state.shapes[i]) - centroid(exact.shapes[i])), 1e-3) << solver;
      EXPECT_NEAR(inclination(state.shapes[i]), inclination(exact.shapes[i]), 0.3 * degree)
          << solver;
    }
    EXPECT_NEAR(state.wall_loads[1].torque / exact.wall_loads[1].torque, 1, 1e-3) << solver;
  }
  EXPECT_NEAR(after(0.005, reference::couette_three, {mixed}).counters.exact_share(4), 0.25, 0.01);
}

TEST(Contrast, ANearCircleThatLosesItsAxisDoesNotJitter) {
  // In the middle of a parabolic flow it turns from an ellipse across the flow into a bullet.
  const std::vector<std::string> settings{
      "vesicles=[{center: [0, 0], angle: 90, reduced_area: 0.95, viscosity_contrast: 3}]",
      "flow={type: parabolic, speed: 400, half_width: 0.5}"};
  std::vector<std::string> implicit = settings;
  implicit.emplace_back("solver=implicit");
  const Curve exact = after(0.02, reference::parabolic, implicit).shapes[0];
  const Curve shape = after(0.02, reference::parabolic, settings).shapes[0];
  EXPECT_LT(largest(shape - centroid(shape) - exact + centroid(exact)), 1e-3);
  EXPECT_LT(std::abs(centroid(shape).imag()), 1e-5);
}

}  // namespace
}  // namespace mlarm
