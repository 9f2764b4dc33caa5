#pragma once

#include <cuda_runtime.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

#include "support/gpu_choice.hpp"

// This is plain C++ but for the runtime's words, so that tests/cuda can run it on the CPU.

namespace mlarm::cuda {

/// Null for a success. It also clears the failure, which LibTorch would take for one of its own.
inline const char* fault_of(cudaError_t status) {
  if (status == cudaSuccess) return nullptr;
  cudaGetLastError();
  return cudaGetErrorString(status);
}

inline void check(cudaError_t status, const std::string& task) {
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

/// Sends a block to the chosen GPU, and fetches one result for each of so many threads.
/// `launch(shape, block, results)` starts the kernel on the copies there.
template <typename Result, typename Launch>
void run(const void* block, std::size_t bytes, Result* results, std::int64_t count,
         const Launch& launch) {
  if (count == 0) return;  // an empty grid is an error
  thread_local Buffer input;
  thread_local Buffer output;
  const int gpu = chosen_gpu;
  check(cudaSetDevice(gpu), "select the GPU");  // each thread has a current device of its own
  void* sent = input.at_least(bytes, gpu);
  auto* found = static_cast<Result*>(output.at_least(count * sizeof(Result), gpu));
  check(cudaMemcpy(sent, block, bytes, cudaMemcpyHostToDevice), "send the sources");
  constexpr unsigned threads = 64;  // small blocks spread a few thousand targets over the whole GPU
  cudaLaunchConfig_t shape{};
  shape.gridDim = dim3(unsigned((count + threads - 1) / threads));
  shape.blockDim = dim3(threads);
  check(launch(&shape, sent, found), "launch the sum");
  // A fault within the kernel shows only here, since the launch does not wait for it.
  check(cudaMemcpy(results, found, count * sizeof(Result), cudaMemcpyDeviceToHost),
        "finish the sum");
}

/// Null if the kernel can run, else the reason.
template <typename Kernel>
const char* obstacle_to(Kernel kernel) {
  if (const char* fault = fault_of(cudaSetDevice(chosen_gpu))) return fault;
  cudaFuncAttributes attributes{};  // these are missing on a GPU that the build has no code for
  return fault_of(cudaFuncGetAttributes(&attributes, kernel));
}

}  // namespace mlarm::cuda
