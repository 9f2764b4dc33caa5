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

TEST(Walls, ManyPillarsAreSolvedExactlyAtAFractionOfTheDenseCost) {
  const auto exact = [](const VectorField& points) -> VectorField {
    return points.unaryExpr([](Complex z) {
      return stokeslet(z - Complex{1.03, -2.02}, {2, 1}) + rotlet(z - 0.05, 1) +
             stokeslet(z - 6.0, 5);
    });
  };
  std::vector<Curve> curves{circle(0, 4, 320)};
  for (int j = 0; j < 25; ++j)
    curves.push_back(circle(Complex(j % 5, (j - j % 5) / 5.0) - Complex{2, 2}, 0.25, 64));
  std::vector<Wall> list;
  list.reserve(curves.size());
  for (const Curve& curve : curves) list.push_back({curve, exact(curve)});
  const VectorField z =
      joined({circle({1, 1}, 0.251, 30), circle({-0.5, 0.5}, 0.3, 30), circle(0, 3.99, 50)});
  for (const auto& [tolerance, error] : {std::pair{Walls::full_tolerance, 1e-8}, {1e-7, 1e-4}}) {
    const Walls walls(list, tolerance);
    const auto solution = walls.solve(VectorField::Zero(walls.points().size()));
    EXPECT_LT(largest(wall_flow(walls, solution, z) - exact(z)), error * largest(exact(z)));
    EXPECT_LT(walls.solve_cost(), 0.3 * std::pow(2 * walls.points().size(), 2));
  }
}

TEST(LayerSum, FixedCurvesGiveTheSameFlow) {
  Random random(2);
  for (const Side side : {Side::inside, Side::outside}) {
    for (const double flattening : {0.0, 0.2, 0.6}) {
      const Curve ring = circle(0, 1, 512);
      const Curve wall = ring + flattening * ring.conjugate() + Complex{3, 1};
      const VectorField z =
          wall + Complex{0, side == Side::inside ? 2e-3 : -2e-3} * unit_tangent(wall);
      const std::vector<Layer> layers{double_layer(random_field(random, 512, 120))};
      LayerSum sum({wall}, {side}, z, false, {5, 1});
      const VectorField expected = sum.velocity(layers, DirectSum());
      sum.fix_curves();
      EXPECT_LT(largest(sum.velocity(layers, DirectSum()) - expected), 1e-9 * largest(expected));
    }
  }
}

TEST(Coupling, TheMidpointSchemesRuleIsAccurateDownToContact) {
  Random random(3);
  const Walls walls = couette_walls();
  const DirectSum sum;
  for (const double gap : {0.25 / 32, 0.04, 0.07, 0.085, 0.12}) {  // around the zone's edge, 0.078
    const Curve a = random_vesicle(random, 32) + 1.6;
    const Curve b = a + (a.imag().maxCoeff() - a.imag().minCoeff() + gap) * imaginary_unit;
    const std::vector<VectorField> forces{random_field(random, 32), random_field(random, 32)};
    const auto flow = [&](const Walls& around, NearRule rule) {
      return Coupling({a, b}, around, sum, 1, rule).flow(forces).velocity;
    };
    const NearRule quick{2.5, 2, Precision::float32};
    const VectorField exact = flow({}, {12, 8});
    EXPECT_LT(largest(flow(walls, quick) - flow(walls, {2.5, 2})), 1e-5 * largest(exact)) << gap;
    // The error is that of the plain rule, just outside the zone at a sharp tip.
    EXPECT_LT(largest(flow(walls, quick) - flow(walls, {12, 8})), 3e-3 * largest(exact)) << gap;
    EXPECT_LT(largest(flow({}, {5, 2, Precision::float32}) - exact), 1e-4 * largest(exact)) << gap;
  }
}

TEST(Coupling, MovingEqualsPlanningAnew) {
  Random random(4);
  const Walls walls = couette_walls();
  const DirectSum sum;
  const Curve shape = random_vesicle(random, 32);
  const std::vector<Curve> after{shape + 1.25, shape + 1.75};
  const std::vector<VectorField> forces{random_field(random, 32), random_field(random, 32)};
  Coupling moved({shape - 1.6, shape + 1.95}, walls, sum, 1, {});
  ASSERT_TRUE(moved.move(after));
  EXPECT_EQ(largest(moved.flow(forces).velocity -
                    Coupling(after, walls, sum, 1, {}).flow(forces).velocity),
            0);
  EXPECT_FALSE(moved.move({shape + 1.6}));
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
