#pragma once

// Internal: this header may change in any release.

#include "stepping/fluid/solved_field.hpp"
#include "stokes/multipole_sum.hpp"

namespace mlarm {

/// The flow at one moment from the equations of the fixed-step schemes.
class PlainField final : public SolvedField {
 public:
  /// Whether those schemes have equations for this problem and these shapes.
  static bool serves(const Suspension& suspension, const std::vector<Curve>& shapes);

  /// `suspension` must outlive this object.
  PlainField(const Suspension& suspension, const std::vector<Curve>& shapes, double time);

  InducedField at(const Eigen::ArrayXcd& points, const Eigen::ArrayXcd& nudged) const override;

 private:
  const Walls& walls_;
  AutomaticSum sum_;
  std::vector<Curve> shapes_;
  Walls::Solution solution_;
};

}  // namespace mlarm
