#pragma once

#include <optional>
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

  /// With the density of a double layer on each membrane: (1 − λ)u at viscosity contrast λ. The
  /// list, or any entry, may be empty.
  Result flow(const std::vector<VectorField>& resultants,
              const std::vector<VectorField>& double_layers) const;

  /// Plans again, in the memory that it has, after the membranes have moved. Returns false, and
  /// does nothing, if they or the walls are not as many or as fine as before.
  bool move(const std::vector<Curve>& membranes);

  double viscosity() const { return viscosity_; }

  struct Workspace {
    std::vector<Layer> layers;
    Dipoles membrane_dipoles;
    Dipoles wall_dipoles;
    VectorField induced;
    Walls::Solution solution;
  };

  /// Like `flow`, but reuses the memory of `result`, so that a step allocates nothing.
  void flow_into(const std::vector<VectorField>& resultants, Workspace& work,
                 Result& result) const {
    flow_into(resultants, {}, work, result);
  }
  void flow_into(const std::vector<VectorField>& resultants,
                 const std::vector<VectorField>& double_layers, Workspace& work,
                 Result& result) const;

 private:
  const Walls& walls_;
  const InteractionSum& sum_;
  double viscosity_;
  LayerSum from_membranes_;
  LayerSum from_walls_;
  Eigen::ArrayXcd all_points_;
  Eigen::ArrayXcd membrane_points_;
  std::size_t membrane_count_;
};

/// Moves the coupling of an earlier step, or else makes one.
inline void plan_coupling(std::optional<Coupling>& coupling, const std::vector<Curve>& membranes,
                          const Walls& walls, const InteractionSum& sum, double viscosity,
                          NearRule rule) {
  if (coupling && coupling->viscosity() == viscosity && coupling->move(membranes)) return;
  coupling.emplace(membranes, walls, sum, viscosity, rule);
}

}  // namespace mlarm
