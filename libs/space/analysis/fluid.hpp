#pragma once

// Internal: this header may change in any release.

#include "space/stepping/stepper.hpp"

namespace mlarm::space {

/// The fluid at one frame. The surfaces' velocities fix it, outside and inside, so it is found as
/// the single layers that give those velocities. That needs none of the membranes' stiff forces,
/// which an interpolated shape would not give well.
class Fluid {
 public:
  Fluid(const Problem& problem, const std::vector<Snapshot>& snapshots, double time);

  /// For each point: the velocity, the pressure and the vorticity. They are NaN in a rigid body.
  /// The pressure is 0 far away, and lacks the hydrostatic part of the fluid where the point lies.
  Fields at(const Points& points) const;

 private:
  void solve_layers(const std::vector<Series>& velocities, const std::vector<LayerRows>& own,
                    const Interactions& others);

  const Problem& problem_;
  Tensor gradient_;
  std::vector<ScaledSurface> surfaces_;
  std::vector<Layer> layers_;
  /// Inside a particle the pressure is the contrast times that of the layers, plus this.
  std::vector<double> offsets_;
};

}  // namespace mlarm::space
