// The source that nvcc compiles, run on the CPU against stand_in/cuda_runtime.h.

#include <gmock/gmock.h>

#include <thread>

#include "stokes/cuda_kernels.cu"  // NOLINT(bugprone-suspicious-include)
#include "stokes/cuda_sum.hpp"
#include "support/error.hpp"
#include "support/random.hpp"

namespace mlarm {
namespace {

/// How far the GPU's sum of random dipoles is from the direct one, relative to the largest value.
double gpu_error(Index sources, Index more_targets, Precision precision = Precision::float64,
                 Index body_points = 0) {
  Random random(sources + 1000 * more_targets);
  const auto scattered = [&](Index count) -> VectorField {
    return VectorField::NullaryExpr(count, [&] {
      return Complex{random.normal(), random.normal()};
    });
  };
  const Dipoles dipoles{scattered(sources), scattered(sources), scattered(sources)};
  VectorField targets(sources + more_targets);
  targets << dipoles.position, scattered(more_targets);
  const VectorField found = CudaSum(precision).velocity(dipoles, targets, body_points);
  const VectorField exact = DirectSum().velocity(dipoles, targets, body_points);
  EXPECT_EQ(found.size(), targets.size());
  return (found - exact).matrix().norm() / std::max(exact.matrix().norm(), 1e-300);
}

/// A new thread starts without buffers, and frees them as it ends.
void in_new_thread(const std::function<void()>& work) {
  const std::size_t before = stand_in::allocations.size();
  std::thread(work).join();
  EXPECT_EQ(stand_in::allocations.size(), before);
}

void expect_failure_and_recovery(const std::string& words) {
  EXPECT_THAT([] { gpu_error(300, 7); },
              testing::ThrowsMessage<std::runtime_error>(testing::ContainsRegex(words)));
  EXPECT_EQ(cudaGetLastError(), cudaSuccess);
  EXPECT_LT(gpu_error(5, 0), 1e-13);
  EXPECT_LT(gpu_error(300, 7), 1e-13);
}

TEST(CudaLaunch, EqualsTheDirectSumAtAnyCount) {
  for (const Index sources : {0, 1, 2, 31, 32, 33, 63, 64, 65, 128, 1001}) {
    for (const Index more : {0, 1, 63, 64, 130}) {
      in_new_thread([&] {  // so that the buffers are no larger than this sum needs
        EXPECT_LT(gpu_error(sources, more, Precision::float32), 1e-4) << sources << " " << more;
        EXPECT_LT(gpu_error(sources, more), 1e-13) << sources << " " << more;
      });
    }
  }
  EXPECT_LT(gpu_error(7 * 24, 5, Precision::float64, 24), 1e-13);
  device::launch_on_gpu({0, 0, 0, false}, nullptr, nullptr);
}

TEST(CudaLaunch, KeepsItsBuffersUntilTheyAreTooSmall) {
  in_new_thread([] {
    const int before = stand_in::allocations_made;
    for (const Index count : {100, 3, 100, 0, 101}) EXPECT_LT(gpu_error(count, 1), 1e-13);
    EXPECT_EQ(stand_in::allocations_made, before + 4);
  });
}

TEST(CudaLaunch, AFailedAllocationIsNamedAndDoesNoHarm) {
  for (const int failing : {0, 1}) {
    in_new_thread([&] {
      gpu_error(10, 0);
      stand_in::allocations_until_failure = failing;
      expect_failure_and_recovery("^--device cuda: cannot allocate [0-9]+ bytes: out of memory");
    });
  }
}

TEST(CudaLaunch, AFailedLaunchOrKernelGivesNoResult) {
  stand_in::next_launch = cudaErrorLaunchOutOfResources;
  expect_failure_and_recovery("cannot launch the sum: too many resources");
  stand_in::next_kernel = cudaErrorLaunchFailure;
  expect_failure_and_recovery("cannot finish the sum: unspecified launch failure");
}

TEST(CudaLaunch, EveryThreadUsesTheChosenGpu) {
  gpu_error(100, 0);  // this thread now has buffers on GPU 0
  const int on_first = stand_in::launches_on[0];
  chosen_gpu = 1;
  const CudaSum sum(Precision::float64);
  const VectorField points = VectorField::LinSpaced(70, 0, 1);
  std::vector<std::jthread> threads;
  threads.reserve(3);
  for (int k = 0; k < 3; ++k)
    threads.emplace_back([&] { sum.velocity({points, points, points}, points, 0); });
  threads.clear();
  EXPECT_LT(gpu_error(50, 0), 1e-13);
  EXPECT_EQ(stand_in::launches_on[0], on_first);
  EXPECT_EQ(stand_in::launches_on[1], 4);

  chosen_gpu = stand_in::gpu_count;
  EXPECT_THAT(require_cuda,
              testing::ThrowsMessage<InputError>(testing::StrEq(
                  "--device cuda:2: there is no usable GPU (invalid device ordinal)")));
  chosen_gpu = 0;
}

}  // namespace
}  // namespace mlarm
