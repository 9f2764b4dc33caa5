#pragma once

#include "inference/networks/network_runner.hpp"
#include "stepping/exact_operators.hpp"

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
