#include "stokes/device_kernel.hpp"
#include "support/cuda_launch.cuh"

namespace mlarm::device {
namespace {

template <typename Real>
__global__ void sum_dipoles(Problem<Real> problem, Point* velocity) {
  const std::int64_t target = std::int64_t(blockIdx.x) * blockDim.x + threadIdx.x;
  if (target < problem.target_count) velocity[target] = velocity_at(problem, target);
}

}  // namespace

void launch_on_gpu(const Layout& layout, const void* block, Point* velocity) {
  const auto launch = [&](const cudaLaunchConfig_t* shape, const void* sent, Point* found) {
    return layout.single
               ? cudaLaunchKernelEx(shape, sum_dipoles<float>, layout.at<float>(sent), found)
               : cudaLaunchKernelEx(shape, sum_dipoles<double>, layout.at<double>(sent), found);
  };
  cuda::run(block, layout.bytes(), velocity, layout.targets, launch);
}

const char* gpu_fault() { return cuda::obstacle_to(sum_dipoles<float>); }

}  // namespace mlarm::device
