#include <gtest/gtest.h>

#include "geometry/curve_distance.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(CurveDistance, IsExactForCircles) {
  EXPECT_NEAR(curve_distance(circle(0, 1, 16), circle(0, 1.001, 40)), 1e-3, 1e-8);
  EXPECT_NEAR(curve_distance(circle(0, 1, 16), circle(0.01, 1, 40)), 1e-2, 1e-8);
}

TEST(CurveDistance, DoesNotDependOnWhereThePointsLie) {
  Random random(1);
  for (int trial = 0; trial < 5; ++trial) {
    const Curve shape = random_vesicle(random, 48);
    const Curve other = resample(shape, 70);
    Curve renumbered(70);
    renumbered << other.tail(17), other.head(53);
    EXPECT_LT(curve_distance(shape, renumbered), 1e-8);
  }
}

}  // namespace
}  // namespace mlarm
