#pragma once

// Internal: this header may change in any release.

#include "stepping/fluid/solved_field.hpp"
#include "stokes/multipole_sum.hpp"

namespace mlarm {

/// The flow at one moment in any domain, from the equations of the stepper with error control.
class DomainField final : public SolvedField {
 public:
  /// The shapes are evenly spaced. `suspension` must outlive this object.
  DomainField(const Suspension& suspension, const std::vector<Curve>& shapes, double time);

  InducedField at(const Eigen::ArrayXcd& /*points*/, const Eigen::ArrayXcd& nudged) const override;

 private:
  void add_curve(const Curve& curve, double advance, const Layer& layer);

  const Domain& domain_;
  Lattice lattice_;
  AutomaticSum sum_;
  Domain::Solution solution_;
  std::vector<Wall> curves_;  ///< the membranes, moved into the cell, and the walls
  std::vector<Layer> layers_;
  std::vector<Layer> slope_layers_;  ///< their velocity is the conjugate of φ′
  double sheet_vorticity_ = 0;       ///< what the images' vortex sheets add to Im φ′
};

}  // namespace mlarm
