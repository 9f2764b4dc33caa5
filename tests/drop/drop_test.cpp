#include "drop/drop.hpp"

#include <gtest/gtest.h>

#include "tests/block_response.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

Particle drop_of(const Curve& outline, double contrast) {
  return {drops(), outline, {{"surface_tension", 3}, {"viscosity_contrast", contrast}}};
}

TEST(Drop, ARoundOneStrainsAtTwiceTheRateOverOnePlusItsContrast) {
  for (const double contrast : {0.0, 0.3, 1.0, 50.0}) {
    const LoneMotion motion(drop_of(circle(0, 2, 32), contrast), 32,
                            [](Complex z) { return std::conj(z); });
    EXPECT_LT(largest(motion.velocity - 2 / (1 + contrast) * motion.traced.curve.conjugate()),
              1e-11)
        << contrast;
  }
}

TEST(Drop, ANearlyRoundOneRelaxesAtTheCapillaryRate) {
  constexpr double small = 1e-5;
  for (const double contrast : {0.0, 1.0, 10.0}) {
    const LoneMotion motion(drop_of(ellipse_outline(1 + small, 1 - small), contrast), 32,
                            [](Complex) { return Complex{}; });
    EXPECT_NEAR(motion.velocity[0].real() / small, -3 / (1 + contrast), 2e-4) << contrast;
  }
}

TEST(Drop, ALongThreadEndsTheRun) {
  const Particle drop = drop_of(circle(0, 1, 32), 1);
  EXPECT_FALSE(
      drop.mechanics->ending(resample_by_arclength(resample(ellipse_outline(3, 1), 256), 256)));
  EXPECT_TRUE(
      drop.mechanics->ending(resample_by_arclength(resample(ellipse_outline(30, 1), 256), 256)));
}

}  // namespace
}  // namespace mlarm
