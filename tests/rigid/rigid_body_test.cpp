#include "rigid/rigid_body.hpp"

#include <gtest/gtest.h>

#include "tests/block_response.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(RigidBody, AnEllipseInShearTurnsAtJefferysRate) {
  const double a = 2;
  const double b = 1;
  Random random(3);
  for (int trial = 0; trial < 5; ++trial) {
    const double angle = random.angle();
    const Complex center{random.normal(), random.normal()};
    const Particle body = Particle(rigid_bodies(), ellipse_outline(a, b)).placed(center, angle);
    const LoneMotion motion(body, 128, [](Complex z) { return Complex{z.imag(), 0}; });
    const double rate =
        -(std::pow(a * std::sin(angle), 2) + std::pow(b * std::cos(angle), 2)) / (a * a + b * b);
    EXPECT_NEAR(motion.response.turning[0], rate, 1e-8);
    const VectorField exact = center.imag() + Complex{0, rate} * (motion.traced.curve - center);
    EXPECT_LT(largest(motion.velocity - exact), 1e-8);
  }
}

}  // namespace
}  // namespace mlarm
