#include <gtest/gtest.h>

#include "support/parallel.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  mlarm::set_thread_count(1);  // CTest runs the tests side by side
  return RUN_ALL_TESTS();
}
