#pragma once

// Internal: this header may change in any release.

#include "space/stokes/direct_sum.hpp"
#include "space/surface/nearest.hpp"

namespace mlarm::space {

/// How exactly the layers of a surface are integrated.
struct Quadrature {
  Index order = 0;   ///< of the polar rules
  double error = 0;  ///< that a plain sum may make, relative to the velocities on the surface
  Precision precision = Precision::float64;
};

/// A surface in units of its own radius. Its velocities are so too, and its forces are over the
/// fluid's viscosity times the radius squared.
struct ScaledSurface {
  Series shape;
  double radius = 1;
  Quadrature quadrature;
  SecondKernel second = SecondKernel::none;
};

/// The terms of a plain sum over a surface's layers.
PointSources point_sources(const Samples& samples, const Layer& layer);

/// The least distance at which that sum is good enough, on the surface's plain grid.
double plain_reach(const Samples& plain, double error);

/// The flow of one surface's layers at points that are off it. Each point takes the cheapest rule
/// that is good enough at its distance: the plain grid, the fine one, or a polar rule about its
/// foot. The surface must be about 1 in size, and lie at the origin.
class DistantFlow {
 public:
  /// With a `short_range` kernel it gives what the smooth part of the plain sum lacks.
  DistantFlow(const Projector& surface, const Points& targets, const Quadrature& quadrature,
              SecondKernel second, const Kernel& kernel = {});

  /// The double layer is right only for targets outside.
  Points velocity(const Layer& layer) const;

 private:
  struct Served {
    std::vector<Index> rows = {};
    Points targets = {};
  };

  Index count_;
  Precision precision_;
  Kernel kernel_;
  Samples plain_, fine_;
  Served by_plain_, by_fine_, by_poles_;
  Served beyond_plain_;  ///< the last two together, if the kernel is split
  LayerRows polar_rows_;
};

}  // namespace mlarm::space
