#include "space/stokes/device_sum.hpp"
#include "support/cuda_launch.cuh"

namespace mlarm::space::device {
namespace {

__global__ void sum_layers(Layout layout, const void* block, Triple<double>* velocity) {
  const std::int64_t target = std::int64_t(blockIdx.x) * blockDim.x + threadIdx.x;
  if (target < layout.targets) velocity[target] = velocity_at(layout, block, target);
}

}  // namespace

void launch_on_gpu(const Layout& layout, const void* block, Triple<double>* velocity) {
  const auto launch = [&](const cudaLaunchConfig_t* shape, const void* sent,
                          Triple<double>* found) {
    return cudaLaunchKernelEx(shape, sum_layers, layout, sent, found);
  };
  cuda::run(block, layout.bytes(), velocity, layout.targets, launch);
}

const char* gpu_fault() { return cuda::obstacle_to(sum_layers); }

}  // namespace mlarm::space::device
