#pragma once

// Internal: this header may change in any release.

#include "stokes/interaction_sum.hpp"

namespace mlarm {

/// The velocity and the φ′ of some layers.
struct InducedField {
  VectorField velocity;
  VectorField slope;
};

inline constexpr Index membrane_refinement = 4;  ///< of its points, for the flow close to it

/// Like LayerSum, but each point may be on either side of a curve.
InducedField layer_field(const std::vector<Curve>& curves, const std::vector<Layer>& layers,
                         const Eigen::ArrayXcd& points, const InteractionSum& sum,
                         Index refinement);

}  // namespace mlarm
