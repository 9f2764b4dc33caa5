#include "particle/kind.hpp"

#include <gmock/gmock.h>

#include "drop/drop.hpp"
#include "geometry/measures.hpp"
#include "particle/block.hpp"
#include "support/error.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(Particle, NamesTheKeyThatIsWrong) {
  const auto expect_refusal = [](const Properties& properties, const std::string& start) {
    EXPECT_THAT([&] { return Particle(drops(), ellipse_outline(2, 1), properties); },
                testing::ThrowsMessage<KeyError>(testing::StartsWith(start)));
  };
  expect_refusal({}, "surface_tension: is required");
  expect_refusal({{"surface_tension", 1}, {"viscosity_contrast", -1}}, "viscosity_contrast");
  expect_refusal({{"surface_tension", 1}, {"colour", 1}}, "colour: is not a key of drops");
}

TEST(Particle, IsPlacedByItsCentroidAndKeepsItsSize) {
  Random random(8);
  const Curve outline = random_vesicle(random, 64);
  const Particle placed = Particle(drops(), outline, {{"surface_tension", 1}}).placed({3, -2}, 1);
  EXPECT_LT(magnitude(centroid(placed.shape) - Complex{3, -2}), 1e-12);
  EXPECT_NEAR(area(placed.shape), area(outline), 1e-10);
  EXPECT_NEAR(placed.material.area(), area(outline), 1e-10);
}

TEST(Block, OnlyAFoldedCurveHasANeck) {
  EXPECT_EQ(neck_of(circle(0, 1, 64)), std::numeric_limits<double>::infinity());
  Curve peanut = circle(0, 1, 256);
  peanut.imag() = peanut.imag() * (0.05 + peanut.real().square());
  EXPECT_NEAR(neck_of(resample_by_arclength(peanut, 256)), 0.1, 1e-3);
}

}  // namespace
}  // namespace mlarm
