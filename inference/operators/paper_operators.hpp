#pragma once

#include "inference/networks/network_runner.hpp"
#include "stepping/fixed_step/exact_operators.hpp"

// Where these networks depart from the paper, and why:
//
// The frame comes from c₁ and c₋₁, not from the inertia axis and a whole-index shift. The input
// then varies continuously along the membrane, and mirror images need no data of their own.
//
// The R-MLP predicts the change of shape, in that change's own PCA basis. The change is far smaller
// than the shape. It also has a drift and a turn, which the shapes' basis lacks.
//
// The R- and σ-MLPs learn what remains of their label after its exact linearisation about the mean
// shape, which is added as a linear skip. Their inputs are scaled by at least 5 % of the first
// mode's deviation. The library has few short waves. Without this the networks do not damp or
// balance them, and a dense run loses its shapes within 20 steps.
//
// Inputs of the V- and T-MLPs are limited to 3 deviations. Ellipses and contacts lie at 25
// deviations in the smallest modes.
//
// Bending is computed from the PCA shape, and the net torque is removed. The learned tension cannot
// balance waves that its input does not show.
//
// The lagged flow moves 0.7 of the way to each new one. In a crowd, plain lagging overshoots and
// grows.
//
// Walls keep their near-field quadrature. Their points are further apart than the contact distance.
//
// The state has `vesicle.points` points, not always 96. 32 PCA modes hold about as much as 32
// points; set `points: 96` for the paper's.

namespace mlarm {

/// The paper's networks: an R-MLP for the step, 24 V-MLPs, the σ-MLP and 24 T-MLPs.
class PaperOperators final : public VesicleOperators {
 public:
  /// Loads the networks for steps of `step`. Every vesicle's τ must have an R-MLP.
  PaperOperators(const Model& model, const Suspension& suspension, double step);

  Responses respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const override;

  /// Exact for a duration that has no R-MLP, and where the predicted shape crosses itself.
  std::vector<Curve> relax(const std::vector<Curve>& shapes, double duration,
                           StandIns& stand_ins) const override;

 private:
  const Suspension& suspension_;
  ExactOperators exact_;
  PcaBasis basis_;
  std::map<std::size_t, NetworkRunner> relaxation_;  ///< by index into `paper::relaxation_steps`
  std::vector<NetworkRunner> responses_;             ///< the V-MLPs, the T-MLPs, then the σ-MLP
};

/// The index of the R-MLP that was trained for this τ, if there is one.
std::optional<std::size_t> relaxation_network_for(double tau);

}  // namespace mlarm
