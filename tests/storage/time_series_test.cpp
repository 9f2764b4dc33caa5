#include "storage/time_series.hpp"

#include <gtest/gtest.h>

#include "support/random.hpp"

namespace mlarm {
namespace {

TEST(Mean, ItsStandardErrorIsTheSpreadOfMeansOfCorrelatedSamples) {
  constexpr int series = 400;
  Random random(5);
  for (const double memory : {0.0, 0.9}) {
    double squares = 0;
    double claimed = 0;
    for (int k = 0; k < series; ++k) {
      Eigen::ArrayXd samples(1200);
      double value = 0;
      for (double& sample : samples) sample = value = memory * value + random.uniform(-1, 1);
      const Mean mean = mean_of(samples.tail(1000));
      squares += mean.value * mean.value;
      claimed += mean.standard_error * mean.standard_error;
    }
    EXPECT_NEAR(std::sqrt(claimed / squares), 1, 0.12) << memory;
  }
}

TEST(Mean, LeavesOutWhatHasNoValue) {
  const Mean mean = mean_of(Eigen::Array3d(1, no_value, 4));
  EXPECT_EQ(mean.value, 2.5);
  EXPECT_TRUE(std::isnan(mean.standard_error));
}

}  // namespace
}  // namespace mlarm
