#include "stokes/walls.hpp"

#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "stokes/coupling.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

VectorField wall_flow(const Walls& walls, const Walls::Solution& solution, const VectorField& z) {
  return LayerSum(walls.curves(), walls.sides(), z, false, {5, 1})
             .velocity(solution.layers, DirectSum()) +
         walls.completion(solution, z);
}

Walls couette_walls() {
  const Curve inner = circle(0, 1, 128);
  return Walls({{circle(0, 2.2, 256), VectorField::Zero(256)}, {inner, Complex{0, 100} * inner}});
}

TEST(Walls, CouetteFlowAndTorqueAreExact) {
  const Walls walls = couette_walls();
  const auto solution = walls.solve(VectorField::Zero(walls.points().size()));
  const double b = 100 * 2.2 * 2.2 / (2.2 * 2.2 - 1);
  for (const double r : {1 + 1e-4, 1.05, 1.6, 2.2 - 1e-4}) {
    const VectorField z = circle(0, r, 46);
    const VectorField exact = imaginary_unit * z * (b / (r * r) - b / (2.2 * 2.2));
    EXPECT_LT(largest(wall_flow(walls, solution, z) - exact), 1e-7) << r;
  }
  const auto loads = walls.loads(solution, 3);
  EXPECT_NEAR(loads[1].torque, -4 * pi * 3 * b, 1e-7);
  EXPECT_NEAR(loads[0].torque, 4 * pi * 3 * b, 1e-7);
}

TEST(Walls, ReproduceAnExactFlowAroundTwoObstacles) {
  const Complex force{3, -1};
  const Complex place{-0.72, 0.13};
  const auto exact = [&](const VectorField& points) -> VectorField {
    return points.unaryExpr([&](Complex z) {
      return stokeslet(z - place, force) + rotlet(z - Complex{0.8, -0.2}, 2) +
             stokeslet(z - 4.0, 5);
    });
  };
  std::vector<Wall> list;
  for (const Curve& curve :
       {ellipse(12, 0.9, 256), Curve(ellipse(2, 0.9, 128) + Complex{-0.7, 0.1}),
        circle({0.8, -0.25}, 0.3, 96)}) {
    list.push_back({curve, exact(curve)});
  }
  const Walls walls(list);
  const auto solution = walls.solve(VectorField::Zero(walls.points().size()));
  for (std::size_t k = 0; k < list.size(); ++k) {
    const Curve fine = resample(list[k].curve, 3 * list[k].curve.size() + 2);
    const VectorField z = fine + Complex{0, k == 0 ? 1e-4 : -1e-4} * unit_tangent(fine);
    EXPECT_LT(largest(wall_flow(walls, solution, z) - exact(z)), 1e-6) << k;
  }
  const auto loads = walls.loads(solution, 1);
  EXPECT_LT(std::abs(loads[1].force + force), 1e-7);
  EXPECT_NEAR(loads[1].torque, -cross(place - Complex{-0.7, 0.1}, force), 1e-7);
  EXPECT_NEAR(loads[2].torque, -2, 1e-7);
}

TEST(Coupling, MembranesAndWallsTogetherMeetNoSlip) {
  // A probe without force lies 1e-4 from the resting outer wall, and must feel almost no flow.
  Random random(1);
  const Walls walls = couette_walls();
  const Curve probe = circle(2.2 - 0.05 - 1e-4, 0.05, 64);
  const Curve vesicle = random_vesicle(random, 64) + Complex{1.7, 0.2};
  const DirectSum sum;
  const Coupling coupling({probe, vesicle}, walls, sum, 1, {});
  const VectorField none = VectorField::Zero(64);
  const VectorField driven = coupling.flow({none, random_field(random, 64)}).velocity -
                             coupling.flow({none, none}).velocity;
  EXPECT_LT(std::abs(driven[0]), 5e-3 * std::abs(driven[32]));
}

}  // namespace
}  // namespace mlarm
