#include <gtest/gtest.h>

#include "state/state.hpp"

namespace mlarm {
namespace {

TEST(History, APassageLastsFromTheOneBefore) {
  History history;
  history.tracks.resize(2);
  for (const double time : {3.0, 5.0}) {
    history.times = {time};
    history.add_passage(1, 2);
  }
  ASSERT_EQ(history.passages.size(), 2);
  EXPECT_EQ(history.passages[0].entered, -1);
  EXPECT_EQ(history.passages[1].time - history.passages[1].entered, 2);
  EXPECT_EQ(history.visits[0].entered, -1);
}

TEST(History, TheStrainWithinAStepIsNeverNegative) {
  History history;
  history.times = {2, 0};
  history.strain = 3;
  history.flow_gradient = 2;
  EXPECT_EQ(history.strain_at(1.5), 2);
  EXPECT_EQ(history.strain_at(0), 0);
}

}  // namespace
}  // namespace mlarm
