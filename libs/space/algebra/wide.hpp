#pragma once

// Internal: this header may change in any release.

#include <Eigen/Core>
#include <utility>
#include <vector>

#include "support/lanes.hpp"

// Kernels for the widest vectors of the CPU, AVX-512 included. Their data lie in whole cache lines,
// which a narrower CPU takes in several parts.

namespace mlarm::space {

using Eigen::Index;

inline constexpr Index line_bytes = 64;

/// How many numbers a cache line holds.
template <typename Real>
inline constexpr Index per_line = line_bytes / Index(sizeof(Real));

constexpr Index round_up(Index count, Index multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

template <typename Real, int Bytes>
using Wide = Lanes<Real, Bytes / int(sizeof(Real))>;

/// 1/√x, for a positive x. In single precision it is right to 7e-7, and takes a third of the time
/// of a root and a division: the bits give a first guess, which two steps of Newton's method
/// improve.
template <typename Real, int Count>
Lanes<Real, Count> quick_inverse_root(const Lanes<Real, Count>& x) {
  using V = Lanes<Real, Count>;
  if constexpr (std::is_same_v<Real, double>) {
    return V(1) / sqrt(x);
  } else {
    V y = V::of(typename V::Raw(0x5F1FFFF9 - (typename V::Bits(x.raw) >> 1)));
    y = (y * 0.703952253F) * (V(2.38924456F) - x * y * y);
    return y * (V(1.5F) - (x * 0.5F) * y * y);
  }
}

/// 64, 32 or 16. The environment variables MLARM_NO_AVX512 and MLARM_NO_AVX2 lower it.
int vector_bytes();

#if defined(__x86_64__)
template <typename Kernel>
[[gnu::flatten, gnu::noinline, gnu::target("avx512f,avx512dq,avx512vl,avx2,fma")]] void run_avx512(
    const Kernel& kernel) {
  kernel();
}
#endif

/// Calls `kernel(bytes)`, compiled as by `vectorised`. Its argument is a constant for `Wide`.
template <typename Kernel>
void widest(const Kernel& kernel) {
#if defined(__x86_64__)
  if (vector_bytes() == 64) return run_avx512([&] { kernel(std::integral_constant<int, 64>()); });
  if (vector_bytes() == 32) return run_avx2([&] { kernel(std::integral_constant<int, 32>()); });
#endif
  run_portable([&] { kernel(std::integral_constant<int, 16>()); });
}

void* allocate_lines(std::size_t bytes);
void free_lines(void* block, std::size_t bytes);

/// Aligns to a cache line, and leaves new numbers uninitialised.
template <typename T>
struct LineAllocator {
  using value_type = T;

  LineAllocator() = default;
  template <typename Other>
  LineAllocator(const LineAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_lines(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { free_lines(block, count * sizeof(T)); }
  void construct(T* /*place*/) {}
  void construct(T* place, const T& value) { *place = value; }
  bool operator==(const LineAllocator&) const = default;
};

template <typename Real>
using Buffer = std::vector<Real, LineAllocator<Real>>;

}  // namespace mlarm::space
