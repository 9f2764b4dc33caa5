#pragma once

#include <vector>

#include "stokes/close_evaluation.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

/// How a layer is evaluated close to its curve.
struct NearRule {
  /// Width of the zone, in point spacings. Beyond it the trapezoidal rule's error falls as
  /// exp(−2π·zone), or somewhat slower around a sharp tip.
  double zone = 5;
  /// Upsampling for `CloseEvaluation`. Zero gives the plain sum of Stokeslets at the nodes, as in
  /// the paper's scheme; that holds for single layers only.
  Index refinement = 2;
};

/// The velocity of layers on several curves at fixed targets: one interaction sum, corrected for
/// the targets close to a curve. Planned once for a geometry, then executed for many densities.
class LayerSum {
 public:
  /// If `own_targets`, the targets begin with the curves' points, and no curve acts on itself.
  LayerSum(std::vector<Curve> curves, const std::vector<Side>& sides, Eigen::ArrayXcd targets,
           bool own_targets, NearRule rule);

  VectorField velocity(const std::vector<Layer>& layers, const InteractionSum& sum) const;

  const Eigen::ArrayXcd& targets() const { return targets_; }

 private:
  struct Source {
    VectorField element;
    Index start = 0;
    std::vector<Index> close_indices;
    Eigen::ArrayXcd close_points;
    CloseEvaluation close;
  };

  VectorField close_velocity(std::size_t curve, const Layer& layer) const;

  std::vector<Curve> curves_;
  Eigen::ArrayXcd positions_;
  Eigen::ArrayXcd targets_;
  Index body_points_;
  NearRule rule_;
  std::vector<Source> sources_;
};

}  // namespace mlarm
