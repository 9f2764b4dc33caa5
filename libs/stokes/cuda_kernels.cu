#include <cuda_runtime.h>

#include <stdexcept>
#include <string>
#include <utility>

#include "stokes/device_kernel.hpp"
#include "support/gpu_choice.hpp"

// This is plain C++ but for the runtime's words, so that tests/cuda can run it on the CPU.

namespace mlarm::device {
namespace {

template <typename Real>
__global__ void sum_dipoles(Problem<Real> problem, Point* velocity) {
  const std::int64_t target = std::int64_t(blockIdx.x) * blockDim.x + threadIdx.x;
  if (target < problem.target_count) velocity[target] = velocity_at(problem, target);
}

/// Null for a success. It also clears the failure, which LibTorch would take for one of its own.
const char* fault_of(cudaError_t status) {
  if (status == cudaSuccess) return nullptr;
  cudaGetLastError();
  return cudaGetErrorString(status);
}

void check(cudaError_t status, const std::string& task) {
  if (const char* fault = fault_of(status))
    throw std::runtime_error(device_option() + ": cannot " + task + ": " + fault);
}

/// Memory on the GPU that only ever grows.
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { cudaFree(memory_); }

  /// `gpu` is the thread's current device.
  void* at_least(std::size_t bytes, int gpu) {
    if (bytes > size_ || gpu != gpu_) {
      size_ = 0;
      check(cudaFree(std::exchange(memory_, nullptr)), "free memory");
      void* fresh = nullptr;
      check(cudaMalloc(&fresh, bytes), "allocate " + std::to_string(bytes) + " bytes");
      memory_ = fresh;
      size_ = bytes;
      gpu_ = gpu;
    }
    return memory_;
  }

 private:
  void* memory_ = nullptr;
  std::size_t size_ = 0;
  int gpu_ = 0;
};

template <typename Real>
void launch(const Problem<Real>& problem, Point* velocity) {
  constexpr unsigned threads = 64;  // small blocks spread a few thousand targets over the whole GPU
  cudaLaunchConfig_t shape{};
  shape.gridDim = dim3(unsigned((problem.target_count + threads - 1) / threads));
  shape.blockDim = dim3(threads);
  check(cudaLaunchKernelEx(&shape, sum_dipoles<Real>, problem, velocity), "launch the sum");
}

}  // namespace

void launch_on_gpu(const Layout& layout, const void* block, Point* velocity) {
  if (layout.targets == 0) return;  // an empty grid is an error
  thread_local Buffer input;
  thread_local Buffer output;
  const int gpu = chosen_gpu;
  check(cudaSetDevice(gpu), "select the GPU");  // each thread has a current device of its own
  const std::size_t result_bytes = layout.targets * sizeof(Point);
  void* problem = input.at_least(layout.bytes(), gpu);
  auto* result = static_cast<Point*>(output.at_least(result_bytes, gpu));
  check(cudaMemcpy(problem, block, layout.bytes(), cudaMemcpyHostToDevice), "send the sources");
  if (layout.single) {
    launch(layout.at<float>(problem), result);
  } else {
    launch(layout.at<double>(problem), result);
  }
  // A fault within the kernel shows only here, since the launch does not wait for it.
  check(cudaMemcpy(velocity, result, result_bytes, cudaMemcpyDeviceToHost), "finish the sum");
}

const char* gpu_fault() {
  if (const char* fault = fault_of(cudaSetDevice(chosen_gpu))) return fault;
  cudaFuncAttributes attributes{};  // these are missing on a GPU that the build has no code for
  return fault_of(cudaFuncGetAttributes(&attributes, sum_dipoles<float>));
}

}  // namespace mlarm::device
