#include <gmock/gmock.h>
#include <sched.h>

#include <atomic>

#include "support/lanes.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/random.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

TEST(Lanes, ExpAndLogMatchTheStandardLibrary) {
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const auto x = float(random.uniform(-80, 80));
    const double y = random.log_uniform(trial % 2 == 0 ? 1e-30 : 0.5, trial % 2 == 0 ? 1e30 : 2);
    const auto found = vectorised([&] {
      return std::array<double, 3>{exp(Lanes<float>(x))[5], log(Lanes<double>(y))[3],
                                   log(Lanes<float>(float(y)))[7]};
    });
    EXPECT_NEAR(found[0] / std::exp(double(x)), 1, 1e-6 + 1e-7 * std::abs(x));
    EXPECT_NEAR(found[1], std::log(y), 2e-14);
    EXPECT_NEAR(found[2], std::log(y), 2e-7 * (1 + std::abs(std::log(y))));
  }
}

TEST(Scratch, ReusesBlocksButNeverSharesThem) {
  const double* first = nullptr;
  {
    const Scratch<double> a(100);
    const Scratch<double> b(100);
    EXPECT_GE(std::abs(a.data() - b.data()), 100);
    first = a.data();
  }
  EXPECT_EQ(Scratch<double>(90).data(), first);
}

TEST(Parallel, CallsEachIndexOnceAndRethrowsTheLowestFailure) {
  set_thread_count(3);
  for (const std::size_t count : {0, 1, 2, 7, 1000}) {
    std::vector<std::atomic<int>> calls(count);
    parallel_for(count, [&](std::size_t i) { ++calls[i]; });
    EXPECT_EQ(std::count(calls.begin(), calls.end(), 1), count);
  }
  const auto fail = [](std::size_t i) {
    if (i % 40 == 17) throw std::runtime_error(std::to_string(i));
  };
  EXPECT_THAT([&] { parallel_for(500, fail); }, testing::ThrowsMessage<std::runtime_error>("17"));
  set_thread_count(1);
}

TEST(Parallel, TheDefaultFollowsTheAffinity) {
  cpu_set_t allowed;
  ASSERT_EQ(sched_getaffinity(0, sizeof(allowed), &allowed), 0);
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof(one), &one), 0);
  set_thread_count(0);
  EXPECT_EQ(thread_count(), 1);
  sched_setaffinity(0, sizeof(allowed), &allowed);
  set_thread_count(0);
  EXPECT_EQ(thread_count(), CPU_COUNT(&allowed));
  set_thread_count(1);
}

TEST(Profile, CountsOnlyThePhasesThatRan) {
  Profile profile;
  {
    const InPhase outer(Phase::sums);
    for (const auto began = std::chrono::steady_clock::now();
         std::chrono::steady_clock::now() == began;) {
    }
  }
  const std::string report = profile.report(1e-6);
  EXPECT_THAT(report, testing::ContainsRegex("contact +0.000 "));
  EXPECT_THAT(report, testing::ContainsRegex("sums +[1-9]"));
}

}  // namespace
}  // namespace mlarm
