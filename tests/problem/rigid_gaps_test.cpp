#include "problem/rigid_gaps.hpp"

#include <gtest/gtest.h>

#include "geometry/shapes.hpp"
#include "support/random.hpp"

namespace mlarm {
namespace {

TEST(RigidGaps, AreThoseOfTheSmoothCurvesInAnyPeriod) {
  Random random(1);
  const std::vector<Barrier> no_walls;
  const Lattice lattice{9, {2.5, 8}};
  for (int trial = 0; trial < 50; ++trial) {
    const double width = random.log_uniform(1e-6, 0.1);
    const Complex direction = std::polar(1.0, random.angle());
    const Complex first{random.uniform(-40, 40), random.uniform(-40, 40)};
    const Complex shift = 3.0 * lattice.along - 2.0 * lattice.across;
    const std::vector<Curve> discs{first + circle(0, 1, 16) * std::polar(1.0, random.angle()),
                                   first + direction * (1.5 + width) - shift + circle(0, 0.5, 24)};
    const std::vector<RigidGap> gaps = RigidScene{{0, 1}, no_walls, lattice}.gaps(discs, 0.2);
    ASSERT_EQ(gaps.size(), 1);
    EXPECT_NEAR(gaps[0].width, width, 1e-8);
    EXPECT_LT(std::abs(gaps[0].away + direction), 1e-6);
    EXPECT_LT(std::abs(gaps[0].place - first - direction), 1e-6);
    EXPECT_LT(std::abs(gaps[0].shift - shift), 1e-12);
  }
}

TEST(RigidGaps, ABodyThatHasCrossedAWallIsMovedBack) {
  const std::vector<Barrier> drum{{circle(0, 5, 64), Side::inside}};
  const RigidScene scene{{1}, drum, {}};
  std::vector<Curve> shapes{circle(0, 1, 16), circle(std::polar(4.001, 1.0), 1, 16)};
  EXPECT_NEAR(scene.gaps(shapes, 0.1).at(0).width, -0.001, 1e-8);
  scene.hold_apart(shapes, 0.01);
  EXPECT_NEAR(scene.gaps(shapes, 0.1).at(0).width, 0.0075, 0.0026);
  EXPECT_TRUE((shapes[0] == circle(0, 1, 16)).all());
}

}  // namespace
}  // namespace mlarm
