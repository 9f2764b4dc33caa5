#pragma once

// Internal: this header may change in any release.

// Marks a function that nvcc builds for both the CPU and the GPU.
#ifdef __CUDACC__
#define MLARM_HOST_DEVICE __host__ __device__
#else
#define MLARM_HOST_DEVICE
#endif
