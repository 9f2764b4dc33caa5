#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "geometry/rounding.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(Polygon, PointsAlongSlantedSidesDoNotCross) {
  Random random(4);
  for (int trial = 0; trial < 300; ++trial) {
    const Complex turn = std::polar(random.log_uniform(1e-3, 1e3), random.angle());
    const Polygon corners = (Polygon(4) << 0, 31, Complex{31, 3}, Complex{0, 3}).finished();
    const ScalarField lengths = ScalarField::NullaryExpr(4, [&] { return random.uniform(1, 9); });
    Polygon polygon = (spaced_as(corners, lengths, 300) + random.uniform(0, 50)) * turn;
    EXPECT_FALSE(crosses_itself(polygon)) << trial;
    polygon[polygon.size() / 8] = polygon.mean() + Complex{0, 9} * turn;
    EXPECT_TRUE(crosses_itself(polygon)) << trial;
  }
}

TEST(Polygon, TheFastDistanceIsThePlainOne) {
  Random random(5);
  const Polygon polygon = resample(ellipse(1, 0.4, 64), 700);
  for (int trial = 0; trial < 500; ++trial) {
    const Complex point = std::polar(random.log_uniform(0.01, 3), random.angle());
    EXPECT_NEAR(signed_distance_within(polygon, point, spacing(polygon)).value,
                signed_distance(polygon, point).value, 1e-14);
  }
}

}  // namespace
}  // namespace mlarm
