#pragma once

// Internal: this header may change in any release.

#include "problem/suspension.hpp"
#include "stepping/fluid/layer_field.hpp"
#include "stepping/interior.hpp"

namespace mlarm {

/// The forces of all particles and walls at one moment, from which `Fluid` gives the flow.
class SolvedField {
 public:
  virtual ~SolvedField() = default;

  /// Without the imposed flow. The points may be on either side of a particle's surface; inside it,
  /// see `Interior`. `nudged` are the same points, moved off any node of a curve.
  virtual InducedField at(const Eigen::ArrayXcd& points, const Eigen::ArrayXcd& nudged) const = 0;

  std::vector<Layer> layers;  ///< of the particles, on their own points
  std::vector<VectorField> resultants;
  std::vector<VectorField> velocities;
  std::vector<Interior> interiors;
  std::vector<NetForce> forces;
  Complex force_moment;  ///< see `Exerted::moment`
  Throughput throughput;
};

}  // namespace mlarm
