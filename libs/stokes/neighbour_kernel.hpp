#pragma once

// Internal: this header may change in any release.

#include <array>

#include "stokes/simd_kernels.hpp"

namespace mlarm::simd {

/// A cluster of dipoles that is too near to a cluster of targets for a local series. Most vectors
/// of those targets are still far enough from it for its multipole series.
template <typename Real>
struct Neighbour {
  Point center;
  Real radius;
  std::span<const Dipole<Real>> dipoles;  ///< their positions count from the centre
  const std::array<Real, 4>* series;      ///< the two parts of φ and then of ψ; see `Expansions`
};

/// A series of so many terms serves from this distance on, in radii. Half of them serve from its
/// square on.
struct SeriesReach {
  int terms;
  double distance;
};

/// Adds the neighbours' velocity at each target to `velocity`, as `add_dipoles` would.
void add_neighbours(std::span<const Neighbour<float>> neighbours, SeriesReach reach,
                    std::span<const Point> targets, Point* velocity);
void add_neighbours(std::span<const Neighbour<double>> neighbours, SeriesReach reach,
                    std::span<const Point> targets, Point* velocity);

}  // namespace mlarm::simd
