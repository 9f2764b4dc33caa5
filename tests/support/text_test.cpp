#include "support/text.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/random.hpp"

namespace mlarm {
namespace {

TEST(Text, NumbersSurviveBeingWrittenAndRead) {
  Random random(1);
  for (int j = 0; j < 200; ++j) {
    const double value = random.normal() * random.log_uniform(1e-30, 1e30);
    EXPECT_EQ(parse_number(fmt::format("{:+.17E}", value)), value);
  }
  EXPECT_EQ(parse_number("1.0D-3"), 1e-3);
  for (const char* text : {"", "1,5", "1e", "0x10", "1 2", "+-1"})
    EXPECT_FALSE(parse_number(text)) << text;
}

}  // namespace
}  // namespace mlarm
