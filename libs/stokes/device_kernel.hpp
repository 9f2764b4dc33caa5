#pragma once

#include <cstdint>

#include "support/host_device.hpp"

// What one GPU thread does, in code that nvcc and the host compiler both build. The CPU tests run
// it.

namespace mlarm::device {

/// A warp's threads read one source at a time, which the cache hands to all of them.
inline constexpr std::int64_t tile_size = 32;

struct Point {
  double x, y;
};

/// As `simd::Dipole`, with the position counted from its tile's origin.
template <typename Real>
struct Dipole {
  Real x, y, ax, ay, level, spin;
};

/// The arrays of one sum, wherever they lie.
template <typename Real>
struct Problem {
  const Point* origins;  ///< of each tile of sources; they spare the digits of single precision
  const Point* targets;
  const Dipole<Real>* sources;
  std::int64_t source_count;
  std::int64_t target_count;
  std::int64_t body_points;
};

template <typename Real>
MLARM_HOST_DEVICE Point velocity_at(const Problem<Real>& problem, std::int64_t target) {
  const bool in_body = problem.body_points > 0 && target < problem.source_count;
  const std::int64_t own_begin = in_body ? target - target % problem.body_points : 0;
  const std::int64_t own_end = in_body ? own_begin + problem.body_points : 0;
  const Point z = problem.targets[target];
  Point velocity{0, 0};
  for (std::int64_t first = 0; first < problem.source_count; first += tile_size) {
    const Point origin = problem.origins[first / tile_size];
    const auto x = Real(z.x - origin.x);
    const auto y = Real(z.y - origin.y);
    Real ux = 0;
    Real uy = 0;
    for (std::int64_t j = first; j < first + tile_size && j < problem.source_count; ++j) {
      const Dipole<Real> source = problem.sources[j];
      const Real rx = x - source.x;
      const Real ry = y - source.y;
      const Real squared = rx * rx + ry * ry;
      const Real inverse = squared > 0 && (j < own_begin || j >= own_end) ? 1 / squared : 0;
      const Real px = rx * inverse;
      const Real py = ry * inverse;
      const Real radial = source.level + rx * (source.ax * px + source.ay * py);
      ux += radial * px - source.spin * py;
      uy += radial * py + source.spin * px;
    }
    velocity = {velocity.x + ux, velocity.y + uy};
  }
  return velocity;
}

/// A problem in one block of memory, so that one transfer takes it to the device.
struct Layout {
  template <typename Real>
  MLARM_HOST_DEVICE Problem<Real> at(const void* block) const {
    const auto* points = static_cast<const Point*>(block);
    return {points,
            points + tiles(),
            reinterpret_cast<const Dipole<Real>*>(points + tiles() + targets),
            sources,
            targets,
            body_points};
  }

  MLARM_HOST_DEVICE std::int64_t tiles() const { return (sources + tile_size - 1) / tile_size; }

  std::int64_t bytes() const {
    const auto dipole = std::int64_t(single ? sizeof(Dipole<float>) : sizeof(Dipole<double>));
    return (tiles() + targets) * std::int64_t(sizeof(Point)) + sources * dipole;
  }

  std::int64_t sources;
  std::int64_t targets;
  std::int64_t body_points;
  bool single;
};

/// Gives the velocity at every target of the problem in `block`. Both are in host memory.
using Launcher = void (*)(const Layout& layout, const void* block, Point* velocity);

void launch_on_host(const Layout& layout, const void* block, Point* velocity);

// These two are in cuda_kernels.cu, in builds that have CUDA.
void launch_on_gpu(const Layout& layout, const void* block, Point* velocity);

/// Null if the kernels can run, else the reason.
const char* gpu_fault();

}  // namespace mlarm::device
