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

/// The flow of one surface's layers at points that are off it. Each point takes the cheapest rule
/// that is good enough at its distance: the plain grid, the fine one, or a polar rule about its
/// foot. The surface must be about 1 in size, and lie at the origin.
class DistantFlow {
 public:
  DistantFlow(const Projector& surface, const Points& targets, const Quadrature& quadrature,
              SecondKernel second);

  /// The double layer is right only for targets outside.
  Points velocity(const Layer& layer) const;

  /// Of a single layer, with `SecondKernel::gradient`. For each target it gives the pressure, and
  /// then the vorticity.
  Fields pressure_and_vorticity(const Series& force) const;

  /// ∫ force/(4πr), whose divergence is minus that pressure.
  Points potential(const Series& force) const;

 private:
  struct PlainSum {
    Samples samples;
    std::vector<Index> served = {};
    Points targets = {};
  };

  template <typename Far, typename Near>
  Fields gathered(const Series& force, Index columns, const Far& far, const Near& near) const;

  Index count_;
  Precision precision_;
  std::vector<PlainSum> sums_;
  std::vector<Index> near_;
  LayerRows near_rows_;
};

}  // namespace mlarm::space
