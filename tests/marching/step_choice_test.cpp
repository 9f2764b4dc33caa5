#include "marching/step_choice.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace mlarm {
namespace {

TEST(StepChoice, AimsAtTheAllowedErrorAndRefusesFarMore) {
  const TriedStep step{.duration = 2, .order = 2, .past_times = 5, .most_order = 2};
  const auto with_error = [&](double ratio) {
    return judge_step(step, [&](std::int64_t order) { return order == 2 ? ratio : 1e6; });
  };
  EXPECT_TRUE(with_error(2).accepted);
  EXPECT_NEAR(with_error(2).next_step, 2 / std::cbrt(2), 1e-14);
  EXPECT_EQ(with_error(0).next_step, 4);  // the formula's limit
  EXPECT_FALSE(with_error(3.1).accepted);
  EXPECT_LE(with_error(3.1).next_step, 1.4);
  EXPECT_FALSE(with_error(std::nan("")).accepted);
}

TEST(StepChoice, RaisesTheOrderOnlyWhenSettledAndAllowed) {
  const auto next_order = [](const TriedStep& step) {
    return judge_step(step, [](std::int64_t order) { return std::pow(0.1, order - 2); }).order;
  };
  EXPECT_EQ(next_order({1, 2, 2, 5, 5}), 3);
  EXPECT_EQ(next_order({1, 2, 1, 5, 5}), 2);
  EXPECT_EQ(next_order({1, 2, 2, 3, 5}), 2);
  EXPECT_EQ(next_order({1, 2, 2, 5, 2}), 2);
}

}  // namespace
}  // namespace mlarm
