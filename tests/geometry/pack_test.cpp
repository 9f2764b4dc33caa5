#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(Pack, TransformsMatchFftwAtEverySize) {
  Random random(1);
  for (Index points = 4; points <= 100; points += 2) {
    const VectorField values = random_field(random, points, points / 2 - 1);
    const Pack spectrum = to_spectrum(in_all_lanes(values), points);
    EXPECT_LT(largest(lane_of(spectrum, 2) - to_spectrum(values)), 1e-13) << points;
    for (const int order : {0, 1, 2}) {
      const VectorField expected = derivative(resample(values, 2 * points), order);
      EXPECT_LT(largest(lane_of(to_values(spectrum, 2 * points, order), 3) - expected),
                1e-12 * largest(expected))
          << points;
    }
  }
}

TEST(Pack, EachLaneIsRestoredAsIfAlone) {
  Random random(2);
  std::vector<Curve> shapes;
  for (const double roughness : {0.0, 1e-3, 1e-5}) {  // they take different numbers of passes
    shapes.emplace_back(random_vesicle(random, 32) + roughness * random_field(random, 32));
  }
  const double target_area = 0.65 / (4 * pi);
  const Pack pack = to_spectrum(gather(shapes.data(), {0, 3}), 32);
  restore_invariants(pack, {target_area, 1});
  for (int lane = 0; lane < 3; ++lane) {
    const Curve restored = lane_of(to_values(pack, 32), lane);
    EXPECT_EQ(largest(restored - restore_invariants(shapes[lane], target_area, 1)), 0);
    EXPECT_NEAR(area(restored), target_area, 1e-12);
  }
}

TEST(Pack, FindsTheSameSelfCrossingsAsTheFullTest) {
  Random random(3);
  int crossings = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const std::vector<Curve> polygons{circle(0, 1, 48),
                                      circle(0, 1, 48) + 0.07 * random_field(random, 48, 6)};
    const bool crosses = crosses_itself(polygons[1]);
    crossings += int(crosses);
    EXPECT_EQ(first_self_crossing(gather(polygons.data(), {0, 2})), crosses ? 1 : -1);
  }
  EXPECT_GT(crossings, 10);
  EXPECT_LT(crossings, 290);
}

}  // namespace
}  // namespace mlarm
