#pragma once

// As much of the CUDA runtime as cuda_kernels.cu uses, on the CPU. It is strict where the real one
// is: each thread has its own device and last error, an empty grid is refused, and a GPU's memory
// is out of reach of the host and of other GPUs. AddressSanitizer enforces the last two.

#include <sanitizer/asan_interface.h>

#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <utility>

// NOLINTBEGIN: these are CUDA's names.
#define __global__

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidConfiguration,
  cudaErrorInvalidDevice,
  cudaErrorLaunchOutOfResources,
  cudaErrorLaunchFailure
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };

struct dim3 {
  dim3(unsigned length = 1) : x(length) {}
  unsigned x;
};
struct cudaLaunchConfig_t {
  dim3 gridDim;
  dim3 blockDim;
};
struct cudaFuncAttributes {};

inline thread_local dim3 blockIdx, blockDim, threadIdx;

namespace stand_in {

constexpr int gpu_count = 2;

struct Allocation {
  std::size_t bytes;
  int gpu;
};

inline std::mutex mutex;
inline std::map<void*, Allocation> allocations;
inline thread_local int current_gpu = 0;
inline thread_local cudaError_t last_error = cudaSuccess;

// What the tests set and see.
inline int allocations_until_failure = -1;
inline cudaError_t next_launch = cudaSuccess;
inline cudaError_t next_kernel = cudaSuccess;  ///< shows at the copy that waits for it
inline int allocations_made = 0;
inline int launches_on[gpu_count] = {};

inline cudaError_t failed(cudaError_t error) { return last_error = error; }

/// While it lives, the current GPU's memory can be touched.
struct OnGpu {
  OnGpu() { mark(__asan_unpoison_memory_region); }
  ~OnGpu() { mark(__asan_poison_memory_region); }

  static void mark(void (*as)(const volatile void*, std::size_t)) {
    for (const auto& [memory, allocation] : allocations) {
      if (allocation.gpu == current_gpu) as(memory, allocation.bytes);
    }
  }

  std::scoped_lock<std::mutex> lock{mutex};
};

}  // namespace stand_in

inline const char* cudaGetErrorString(cudaError_t error) {
  const char* texts[] = {"no error",
                         "invalid argument",
                         "out of memory",
                         "invalid configuration argument",
                         "invalid device ordinal",
                         "too many resources requested for launch",
                         "unspecified launch failure"};
  return texts[error];
}

inline cudaError_t cudaGetLastError() { return std::exchange(stand_in::last_error, cudaSuccess); }

inline cudaError_t cudaSetDevice(int gpu) {
  if (gpu < 0 || gpu >= stand_in::gpu_count) return stand_in::failed(cudaErrorInvalidDevice);
  stand_in::current_gpu = gpu;
  return cudaSuccess;
}

inline cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  using namespace stand_in;
  const std::scoped_lock lock(mutex);
  if (allocations_until_failure-- == 0) return failed(cudaErrorMemoryAllocation);
  *memory = std::memset(std::malloc(bytes), 0xff, bytes);  // NaNs, until they are written
  __asan_poison_memory_region(*memory, bytes);
  allocations[*memory] = {bytes, current_gpu};
  ++allocations_made;
  return cudaSuccess;
}

inline cudaError_t cudaFree(void* memory) {
  const std::scoped_lock lock(stand_in::mutex);
  if (memory != nullptr && stand_in::allocations.erase(memory) == 0) std::abort();
  std::free(memory);
  return cudaSuccess;
}

inline cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  using namespace stand_in;
  const OnGpu on_gpu;
  if (!allocations.contains(kind == cudaMemcpyHostToDevice ? to : const_cast<void*>(from)))
    return failed(cudaErrorInvalidValue);
  if (kind == cudaMemcpyDeviceToHost && next_kernel != cudaSuccess)
    return failed(std::exchange(next_kernel, cudaSuccess));
  std::memcpy(to, from, bytes);
  return cudaSuccess;
}

template <typename... Parameters, typename... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* shape, void (*kernel)(Parameters...),
                               Arguments&&... arguments) {
  using namespace stand_in;
  const OnGpu on_gpu;
  if (shape->gridDim.x == 0 || shape->blockDim.x == 0 || shape->blockDim.x > 1024)
    return failed(cudaErrorInvalidConfiguration);
  if (next_launch != cudaSuccess) return failed(std::exchange(next_launch, cudaSuccess));
  ++launches_on[current_gpu];
  blockDim = shape->blockDim;
  for (blockIdx.x = shape->gridDim.x; blockIdx.x-- > 0;) {  // a GPU promises no order
    for (threadIdx.x = 0; threadIdx.x < blockDim.x; ++threadIdx.x) kernel(arguments...);
  }
  return cudaSuccess;
}

template <typename Kernel>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes*, Kernel*) {
  return cudaSuccess;
}
// NOLINTEND
