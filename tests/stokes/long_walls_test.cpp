#include <gtest/gtest.h>

#include "geometry/rounding.hpp"
#include "stokes/mixed_coupling.hpp"
#include "stokes/walls.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

VectorField poiseuille(const VectorField& z) { return (1 - z.imag().square()).cast<Complex>(); }

/// A channel of 150 widths, with a round pillar if asked for.
Walls long_channel(double tolerance, bool has_pillar) {
  const Polygon corners =
      (Polygon(4) << Complex{-150, -1}, Complex{150, -1}, Complex{150, 1}, Complex{-150, 1})
          .finished();
  const Curve wall = with_round_corners(corners, 0.6);
  std::vector<Wall> walls{{wall, poiseuille(wall)}};
  if (has_pillar) walls.push_back({circle(60, 0.2, 64), VectorField::Zero(64)});
  return Walls(walls, tolerance);
}

TEST(LongWalls, KeepTheirToleranceThoughTheyMagnifyErrors) {
  const Walls walls = long_channel(1e-9, false);
  EXPECT_GT(walls.magnification(), 100);
  const VectorField probes = VectorField::LinSpaced(9, {-140, -0.9}, {140, 0.7});
  MixedCoupling coupling;
  coupling.plan({}, walls, {}, 2.3, 1e-12, &probes);
  VectorField found;
  coupling.flow_into({}, {walls.velocity()}, {DirectSum(), 1e-12}, found);
  EXPECT_LT(largest(found - poiseuille(probes)), 1e-5);
}

TEST(LongWalls, GiveTheSameFlowAndLoadsWhenOnlyTheirNearPartsAreSolved) {
  const Walls walls = long_channel(1e-9, true);
  Random random(2);
  for (const Complex center :
       {Complex{-31, 0.1}, Complex{12, 0.78}}) {  // the last is close to a wall
    const std::vector<Curve> shapes{circle(center, 0.15, 32)};
    const std::vector<Layer> layers{
        both_layers(random_field(random, 32), random_field(random, 32), 1)};
    EXPECT_FALSE(walls.focus_on(std::array{Disc{center, 9}}).empty());
    MixedCoupling coupling;
    coupling.plan(shapes, walls, {}, 3, 1e-12);
    std::array<VectorField, 2> flows;
    std::array<Complex, 2> drags;
    for (const int k : {0, 1}) {
      coupling.flow_into(layers, {.forces = {{center, {1, 2}}}}, {DirectSum(), 1e-12}, flows.at(k));
      drags.at(k) = walls.loads(coupling.solution(), 1)[0].force;
      coupling.focus();
    }
    EXPECT_LT(largest(flows[1] - flows[0]), 1e-8 * largest(flows[0])) << center;
    EXPECT_LT(magnitude(drags[1] - drags[0]), 1e-7) << center;
  }
}

TEST(LongWalls, ManyObstaclesBearTheirExactLoads) {
  const Complex force{1, -2};
  const auto exact = [&](const Curve& points) -> VectorField {
    return points.unaryExpr([&](Complex z) { return stokeslet(z - Complex{0.55, 1.45}, force); });
  };
  std::vector<Wall> list{{circle(0, 5, 512), {}}};
  for (int k = 0; k < 36; ++k)
    list.push_back({circle(Complex(k % 6, int(k / 6)) - Complex{2.5, 2.5}, 0.25, 48), {}});
  for (Wall& wall : list) wall.velocity = exact(wall.curve);
  const Walls walls(list);
  const auto loads = walls.loads(walls.solve(VectorField::Zero(walls.points().size())), 1);
  for (int k = 0; k < 36; ++k)
    EXPECT_LT(magnitude(loads[k + 1].force + (k == 27 ? force : 0)), 1e-6) << k;
}

}  // namespace
}  // namespace mlarm
