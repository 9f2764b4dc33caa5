#pragma once

#include "inference/exact_operators.hpp"
#include "inference/network_runner.hpp"

namespace mlarm {

/// The three networks of the `fast` model. A shape whose novelty is beyond the model's limit takes
/// exact operators instead, for the rest of the step.
class FastOperators final : public VesicleOperators {
 public:
  FastOperators(const Model& model, const Suspension& suspension);

  Responses respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const override;

  /// A duration beyond the network's range of τ is taken in equal parts.
  std::vector<Curve> relax(const std::vector<Curve>& shapes, double duration,
                           StandIns& stand_ins) const override;

 private:
  struct Inputs;

  /// `spare` columns follow the PCA coefficients.
  Inputs encode(const std::vector<Curve>& shapes, Index spare, StandIns& stand_ins) const;
  std::vector<Curve> relax_once(const std::vector<Curve>& shapes, double duration,
                                StandIns& stand_ins) const;

  const Suspension& suspension_;
  ExactOperators exact_;
  Manifest manifest_;
  PcaBasis basis_;
  NetworkRunner relaxation_;
  NetworkRunner traction_;
  NetworkRunner response_;
};

}  // namespace mlarm
