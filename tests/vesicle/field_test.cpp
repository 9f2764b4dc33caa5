#include "vesicle/field.hpp"

#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "tests/shapes.hpp"
#include "vesicle/implicit_solver.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

TEST(FluidVelocity, MeetsTheMembranesFromBothSidesAndTheWalls) {
  Suspension suspension;
  suspension.viscosity = 3;
  suspension.materials.assign(2, {1, 0.8, 2});
  const Curve inner = circle(0, 1, 256);
  const Curve outer = circle(0, 2, 512);
  suspension.set_walls({{outer, VectorField::Zero(512)}, {inner, Complex{0, 100} * inner}});
  State state;
  state.shapes = {ellipse(1, 0.8, 96) + 1.3, ellipse(1, 0.8, 96) + Complex{1.5, 0.28}};
  const DirectSum sum;
  const State moved = ImplicitSolver(suspension, sum, {.order = 1}).step(state, 1e-9);

  const Curve& shape = state.shapes[0];
  const MembraneOperators operators(shape, suspension.materials[0], suspension.viscosity);
  const VectorField membrane = operators.advect(moved.background[0] + operators.bending_velocity());
  for (const double offset : {1e-6, -1e-6}) {
    const VectorField beside = shape + Complex{0, offset} * unit_tangent(shape);
    EXPECT_LT(largest(fluid_velocity(suspension, state.shapes, beside) - membrane), 0.02);
  }
  EXPECT_GT(largest(membrane - moved.background[0]), 5);
  const VectorField ring = circle(0, 1, 50);
  EXPECT_LT(largest(fluid_velocity(suspension, state.shapes, ring * (2 - 1e-6))), 1e-3);
  EXPECT_LT(
      largest(fluid_velocity(suspension, state.shapes, ring * (1 + 1e-6)) - Complex{0, 100} * ring),
      1e-3);
}

}  // namespace
}  // namespace mlarm
