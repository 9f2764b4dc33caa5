#include "datagen/library.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "datagen/random_flows.hpp"
#include "geometry/polygon.hpp"
#include "model/frame.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(DistinctShapes, KeepsWhatComparingAllPairsKeeps) {
  constexpr double distance = 3e-3;
  DistinctShapes indexed(distance);
  std::vector<Curve> kept;
  Random random(1);
  for (int j = 0; j < 150; ++j) {
    const Curve shape = standardised(random_vesicle(random, 48), 0.65, 48);
    const bool distinct = std::ranges::all_of(
        kept, [&](const Curve& other) { return hausdorff_distance(shape, other) >= distance; });
    EXPECT_EQ(indexed.add(shape), distinct);
    if (distinct) kept.push_back(shape);
  }
  EXPECT_GT(kept.size(), 20);
  EXPECT_LT(kept.size(), 130);
}

TEST(Library, HoldsOutWholeStretches) {
  const DatagenSettings settings(
      Section::parse("{labels: fast, random_flows: {shapes: 300}}", "test"));
  Library library(settings);
  library.collect("random_flows", random_flow_source(settings), 300);
  ASSERT_EQ(library.shapes().size(), 300);
  std::map<std::int64_t, std::int64_t> role_of;
  for (std::size_t i = 0; i < 300; ++i) {
    EXPECT_EQ(role_of.try_emplace(library.stretches()[i], library.roles()[i]).first->second,
              library.roles()[i]);
  }
  EXPECT_GT(std::ranges::count(library.roles(), std::int64_t(Role::held_out)), 10);
}

TEST(Library, LeavesTheEndsOfAHeldOutStretchUnused) {
  const DatagenSettings settings(Section::parse("{labels: paper, couette: {shapes: 4}}", "test"));
  Random random(2);
  Stretch stretch{{}, 4, 1, true};
  for (int frame = 0; frame < 4; ++frame) stretch.shapes.push_back(random_vesicle(random, 48));
  Library library(settings);
  library.add(stretch, true, 4);
  EXPECT_EQ(library.roles(), (std::vector<std::int64_t>{2, 1, 1, 2}));
}

}  // namespace
}  // namespace mlarm
