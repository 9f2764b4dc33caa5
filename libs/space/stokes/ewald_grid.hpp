#pragma once

// Internal: this header may change in any release.

#include "space/stokes/direct_sum.hpp"
#include "space/surface/lattice.hpp"

namespace mlarm::space {

/// The smooth part of the flow of point sources that repeat along three axes, which may be skewed.
/// The sources are spread on a grid, Stokes's equations are solved there by FFT, and the result is
/// interpolated. That flow has no mean, and a uniform pressure gradient bears the sum of the
/// forces.
///
/// The split is that of af Klinteberg, Greengard, Jiang and Tornberg (2025), with Kaiser's window.
/// It needs about a fifth of the grid points that a Gaussian would.
class EwaldGrid {
 public:
  /// The `error` is relative to the velocity that a source makes at the cutoff.
  EwaldGrid(const Lattice& lattice, double cutoff, double error);

  /// About how many points a grid has.
  static double size_for(const Lattice& lattice, double cutoff, double error);
  static constexpr double bytes_per_point = 3 * 32;

  /// For the rest of the flow.
  Kernel kernel(Kernel::Part part) const { return {part, 0, &split_, cutoff_}; }

  /// The window round each of some points.
  struct Stencils {
    Eigen::Array<Index, Eigen::Dynamic, 3, Eigen::RowMajor> firsts;
    Fields weights;  ///< [axis][grid point], and then the same for the slopes
    std::vector<std::vector<Index>> layers;  ///< the points, by the first plane that they reach
  };
  Stencils stencils(const Points& points) const;

  /// Four numbers for each grid point, with x running fastest.
  using Field = Buffer<double>;

  Field flow_of(const PointSources& sources, const Stencils& around) const;
  Points velocity(const Field& flow, const Stencils& around) const;

 private:
  using Counts = Eigen::Array<Index, 3, 1>;

  Field spread(const PointSources& sources, const Stencils& around) const;
  Vector wave_at(const Counts& place) const;

  Window split_;
  double cutoff_;
  Index width_;  ///< of the window that spreads, in grid points
  Window window_;
  Counts counts_;
  Tensor to_grid_;
  std::vector<double> factors_;  ///< of each wave: all but the projection
};

}  // namespace mlarm::space
