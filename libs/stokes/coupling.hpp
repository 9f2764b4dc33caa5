#pragma once

#include <vector>

#include "stokes/layer_sum.hpp"
#include "stokes/walls.hpp"

namespace mlarm {

/// The flow on each membrane that the other membranes and the walls induce, for one geometry.
class Coupling {
 public:
  /// `walls` and `sum` must outlive this object. All membranes have the same number of points.
  Coupling(const std::vector<Curve>& membranes, const Walls& walls, const InteractionSum& sum,
           double viscosity, NearRule rule);

  struct Result {
    VectorField velocity;  ///< on all membranes, end to end
    std::vector<WallLoad> wall_loads;
  };

  /// `resultants` are the membranes' F, whose derivative F_s is the force on the fluid.
  /// The result is affine in them: the walls' own motion is included.
  Result flow(const std::vector<VectorField>& resultants) const;

 private:
  const Walls& walls_;
  const InteractionSum& sum_;
  double viscosity_;
  LayerSum from_membranes_;
  LayerSum from_walls_;
};

}  // namespace mlarm
