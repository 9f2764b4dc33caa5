#include "geometry/contact.hpp"

#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
#include "geometry/point_grid.hpp"
#include "support/error.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

constexpr double contact_gap = 0.008;

Curve restore_vesicle(std::size_t /*membrane*/, const Curve& pushed) {
  return restore_invariants(pushed, 0.65 / (4 * pi), 1);
}

/// By brute force on much finer polygons.
double least_gap(const Curve& a, const Curve& b) {
  const Polygon fine = resample(b, 512);
  double least = 1e9;
  for (const Complex point : resample(a, 512))
    least = std::min(least, signed_distance(fine, point).value);
  return least;
}

/// Two random vesicles, moved together until they are `gap` apart.
std::vector<Curve> pair_at(double gap, Random& random) {
  std::vector<Curve> pair{random_vesicle(random, 32), random_vesicle(random, 32) + 0.6};
  for (int move = 0; move < 12; ++move) pair[1] -= least_gap(pair[0], pair[1]) - gap;
  return pair;
}

TEST(PointGrid, FindsWhatAllPairsFind) {
  Random random(1);
  const Curve curve = random_vesicle(random, 30);
  const Eigen::ArrayXcd points = 0.05 * random_field(random, 2000, 40);
  std::vector<Index> expected;
  for (Index j = 10; j < points.size(); ++j) {
    if (magnitude(curve - points[j]).minCoeff() < 0.04) expected.push_back(j);
  }
  std::vector<Index> found;
  for (const ClosePoint& close : PointGrid(points, 0.03).close_to(curve, 0.04, 0, 10)) {
    found.push_back(close.point);
    EXPECT_DOUBLE_EQ(close.squared, (curve - points[close.point]).abs2().minCoeff());
  }
  EXPECT_GT(expected.size(), 50);
  EXPECT_EQ(found, expected);
}

TEST(Contact, PartsMembranesThatHaveCrossed) {
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    std::vector<Curve> pair = pair_at(-0.004, random);
    ASSERT_LT(least_gap(pair[0], pair[1]), 0);
    EXPECT_EQ(separate(pair, {}, contact_gap, restore_vesicle), 1);
    EXPECT_GT(least_gap(pair[0], pair[1]), 0.4 * contact_gap);
    EXPECT_NEAR(reduced_area(pair[0]), 0.65, 1e-10);
  }
}

TEST(Contact, LeavesWiderGapsAlone) {
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    const std::vector<Curve> before = pair_at(1.1 * contact_gap, random);
    std::vector<Curve> after = before;
    EXPECT_EQ(separate(after, {}, contact_gap, restore_vesicle), 0);
    EXPECT_EQ(largest(joined(after) - joined(before)), 0);
  }
}

TEST(Contact, KeepsMembranesOffWallsOnEitherSide) {
  const std::vector<Barrier> walls{{circle(0, 2, 128), Side::inside},
                                   {circle(0, 1, 64), Side::outside}};
  const double tip = ellipse_axes(1, 0.65).major;
  std::vector<Curve> shapes{ellipse(1, 0.65, 32) + (2.003 - tip),
                            ellipse(1, 0.65, 32) - (0.997 + tip)};
  EXPECT_EQ(separate(shapes, walls, contact_gap, restore_vesicle), 2);
  EXPECT_LT(magnitude(outline(shapes[0])).maxCoeff(), 2 - 0.4 * contact_gap);
  EXPECT_GT(magnitude(outline(shapes[1])).minCoeff(), 1 + 0.4 * contact_gap);
}

TEST(Contact, ADeepCrossingFailsTheStep) {
  std::vector<Curve> cross{ellipse(1, 0.65, 32), ellipse(1, 0.65, 32) * imaginary_unit};
  EXPECT_THROW(separate(cross, {}, contact_gap, restore_vesicle), StepFailure);
}

TEST(Contact, AnOpenBarrierGivesTheDistanceToItsNearestEdge) {
  const Curve floor = Curve::NullaryExpr(64, [](Index j) {
    const double x = 4 * double(j) / 64 - 2;
    return Complex{x, 0.4 * std::sin(pi * x)};
  });
  const Barrier barrier = open_barrier(floor, 4, 1, 3);
  for (double x = -3; x < 3; x += 0.07)
    for (double y = -1; y < 2.9; y += 0.13)
      EXPECT_NEAR(barrier.clearance({x, y}).value, -signed_distance(barrier.polygon, {x, y}).value,
                  1e-12);
}

}  // namespace
}  // namespace mlarm
