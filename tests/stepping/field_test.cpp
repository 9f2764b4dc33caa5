#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "stepping/fixed_step/implicit_solver.hpp"
#include "stepping/fluid/rheology.hpp"
#include "tests/shapes.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

/// Two vesicles near each other and the inner wall of a Couette device.
struct CouettePair {
  CouettePair(double first_contrast, double second_contrast) {
    suspension.viscosity = 3;
    suspension.materials = {{1, 0.8, 2, first_contrast}, {1, 0.8, 2, second_contrast}};
    const Curve inner = circle(0, 1, 256);
    const Curve outer = circle(0, 2, 512);
    suspension.set_walls({{outer, VectorField::Zero(512)}, {inner, Complex{0, 100} * inner}});
    state.shapes = {ellipse(1, 0.8, 96) + 1.3, ellipse(1, 0.8, 96) + Complex{1.5, 0.28}};
    const DirectSum sum;
    moved = ImplicitSolver(suspension, sum, {.order = 1}).step(state, 1e-9);
  }

  Suspension suspension;
  State state;
  State moved;
};

TEST(Fluid, MeetsTheMembranesFromBothSidesAndTheWalls) {
  for (const CouettePair& pair : {CouettePair(1, 1), CouettePair(7, 0.2)}) {
    const Fluid fluid(pair.suspension, pair.state.shapes);
    const Curve& shape = pair.state.shapes[0];
    const MembraneOperators operators(shape, pair.suspension.materials[0], 3);
    const VectorField membrane =
        operators.advect(pair.moved.background[0] + operators.bending_velocity());
    for (const double offset : {1e-6, 0.0, -1e-6}) {
      const VectorField beside = shape + Complex{0, offset} * unit_tangent(shape);
      EXPECT_LT(largest(fluid.at(beside).velocity - membrane), 0.02) << offset;
    }
    EXPECT_GT(largest(membrane - pair.moved.background[0]), 5);
    const VectorField ring = circle(0, 1, 50);
    EXPECT_LT(largest(fluid.at(ring * (2 - 1e-6)).velocity), 1e-3);
    EXPECT_LT(largest(fluid.at(ring * (1 + 1e-6)).velocity - Complex{0, 100} * ring), 1e-3);
  }
}

TEST(Fluid, StressJumpsByTheMembranesForce) {
  const CouettePair pair(7, 0.2);
  const Fluid fluid(pair.suspension, pair.state.shapes);
  for (const std::size_t i : {0, 1}) {
    const Curve& shape = pair.state.shapes[i];
    const VectorField tangent = unit_tangent(shape);
    const auto traction = [&](double outward, double viscosity) -> VectorField {
      const FluidState side = fluid.at(shape - Complex{0, outward} * tangent);
      return imaginary_unit * tangent * side.pressure +
             viscosity * (tangent * side.vorticity +
                          Complex{0, 4 * pi} * derivative(fluid.membrane_velocities()[i]));
    };
    const VectorField force = 2 * pi * derivative(fluid.resultants()[i]);
    const VectorField jump =
        traction(-1e-6, 3 * pair.suspension.materials[i].viscosity_contrast) - traction(1e-6, 3);
    EXPECT_LT(largest(jump - force), 2e-3 * largest(force));
  }
}

TEST(Rheology, ThePowerIsThatOfTheTorque) {
  const CouettePair pair(7, 0.2);
  const double empty = 4 * pi * 3 * 100 * 100 * 4 / 3;
  EXPECT_NEAR(empty_dissipation(pair.suspension), empty, 1e-6 * empty);
  const double added = -100 * pair.moved.wall_loads[1].torque - empty;
  EXPECT_NEAR(vesicle_dissipation(pair.suspension, pair.state.shapes).added, added, 1e-3 * added);
}

TEST(Rheology, ANearCircleActsAsARigidDiscAtAnyContrast) {
  for (const double contrast : {0.1, 1.0, 20.0}) {
    Suspension suspension;
    suspension.flow = extensional_flow(1e5);
    suspension.materials = {{1, 0.999, 1, contrast}};
    const Dissipation power = vesicle_dissipation(suspension, {ellipse(1, 0.999, 32)});
    EXPECT_NEAR(power.added / power.displaced, 2, 0.02) << contrast;
  }
}

}  // namespace
}  // namespace mlarm
