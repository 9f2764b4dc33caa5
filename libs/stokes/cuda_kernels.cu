#include <cuda_runtime.h>

#include <stdexcept>
#include <string>

#include "stokes/device_kernel.hpp"

namespace mlarm::device {
namespace {

template <typename Real>
__global__ void sum_dipoles(Problem<Real> problem, Point* velocity) {
  const std::int64_t target = std::int64_t(blockIdx.x) * blockDim.x + threadIdx.x;
  if (target < problem.target_count) velocity[target] = velocity_at(problem, target);
}

void check(cudaError_t status) {
  if (status != cudaSuccess) {
    throw std::runtime_error(std::string("CUDA failed: ") + cudaGetErrorString(status));
  }
}

/// Device memory that only ever grows.
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { cudaFree(memory_); }

  void* at_least(std::size_t bytes) {
    if (bytes > size_) {
      check(cudaFree(memory_));
      memory_ = nullptr;
      size_ = 0;
      check(cudaMalloc(&memory_, bytes));
      size_ = bytes;
    }
    return memory_;
  }

 private:
  void* memory_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace

void launch_on_gpu(const Layout& layout, const void* block, Point* velocity) {
  constexpr int threads = 64;  // small blocks spread a few thousand targets over the whole GPU
  thread_local Buffer input;
  thread_local Buffer output;
  const std::size_t result_bytes = layout.targets * sizeof(Point);
  void* problem = input.at_least(layout.bytes());
  auto* result = static_cast<Point*>(output.at_least(result_bytes));
  check(cudaMemcpy(problem, block, layout.bytes(), cudaMemcpyHostToDevice));
  const auto blocks = unsigned((layout.targets + threads - 1) / threads);
  if (layout.single) {
    sum_dipoles<<<blocks, threads>>>(layout.at<float>(problem), result);
  } else {
    sum_dipoles<<<blocks, threads>>>(layout.at<double>(problem), result);
  }
  check(cudaGetLastError());
  check(cudaMemcpy(velocity, result, result_bytes, cudaMemcpyDeviceToHost));
}

const char* gpu_fault() {
  // This fails without a driver, without a GPU, and on a GPU that the build has no code for.
  cudaFuncAttributes attributes{};
  const cudaError_t status = cudaFuncGetAttributes(&attributes, sum_dipoles<float>);
  return status == cudaSuccess ? nullptr : cudaGetErrorString(status);
}

}  // namespace mlarm::device
