#pragma once

// Internal: this header may change in any release.

#include <cmath>
#include <cstdint>

#include "space/stokes/kernels.hpp"

// What one GPU thread does, in code that nvcc and the host compiler both build. The CPU tests run
// it.

namespace mlarm::space::device {

/// Sources whose positions are counted from one origin, which spares single precision.
struct Tile {
  Triple<double> origin;
  std::int64_t first, count;
};

struct Target {
  Triple<double> position;
  std::int64_t first_tile, end_tile;
};

/// The sums in one block of memory, so that one transfer takes them to the device: the targets,
/// the tiles, and the rows of `PointSources`.
struct Layout {
  MLARM_HOST_DEVICE std::int64_t rows_at() const {
    return targets * std::int64_t(sizeof(Target)) + tiles * std::int64_t(sizeof(Tile));
  }
  MLARM_HOST_DEVICE std::int64_t columns() const { return has_stress ? 12 : 6; }
  std::int64_t bytes() const { return rows_at() + sources * columns() * (single ? 4 : 8); }

  std::int64_t targets, tiles, sources;
  bool single, has_stress, has_wall;
};

/// Times 8π.
template <typename Real, bool HasStress>
MLARM_HOST_DEVICE Triple<double> velocity_in(const Layout& layout, const char* block,
                                             std::int64_t index) {
  const auto* targets = reinterpret_cast<const Target*>(block);
  const auto* tiles = reinterpret_cast<const Tile*>(targets + layout.targets);
  const auto* rows = reinterpret_cast<const Real*>(block + layout.rows_at());
  const Target target = targets[index];
  Triple<double> velocity{0, 0, 0};
  for (std::int64_t t = target.first_tile; t < target.end_tile; ++t) {
    const Tile tile = tiles[t];
    const Triple<double> arm = target.position - tile.origin;
    const Triple<Real> place{Real(arm.x), Real(arm.y), Real(arm.z)};
    const auto mirror = Real(-target.position.y - tile.origin.y);
    Triple<Real> sum{0, 0, 0};
    for (std::int64_t j = tile.first; j < tile.first + tile.count; ++j) {
      const Real* row = rows + j * layout.columns();
      const auto source = PointSource<Real>::template of<HasStress>(row);
      Triple<Real> r = Triple<Real>{row[0], row[1], row[2]} - place;
      sum += free_velocity<HasStress>(r, 1 / std::sqrt(dot(r, r)), source);
      if (!layout.has_wall) continue;
      r.y = row[1] - mirror;
      sum +=
          image_velocity<HasStress>(r, 1 / std::sqrt(dot(r, r)), Real(target.position.y), source);
    }
    velocity += {sum.x, sum.y, sum.z};
  }
  return velocity;
}

MLARM_HOST_DEVICE inline Triple<double> velocity_at(const Layout& layout, const void* memory,
                                                    std::int64_t index) {
  const auto* block = static_cast<const char*>(memory);
  if (layout.single) {
    return layout.has_stress ? velocity_in<float, true>(layout, block, index)
                             : velocity_in<float, false>(layout, block, index);
  }
  return layout.has_stress ? velocity_in<double, true>(layout, block, index)
                           : velocity_in<double, false>(layout, block, index);
}

/// Gives `velocity_at` for every target. Both arrays are in host memory.
using Launcher = void (*)(const Layout& layout, const void* block, Triple<double>* velocity);

// These two are in cuda_kernels.cu, in builds that have CUDA.
void launch_on_gpu(const Layout& layout, const void* block, Triple<double>* velocity);

/// Null if the kernel can run, else the reason.
const char* gpu_fault();

}  // namespace mlarm::space::device
