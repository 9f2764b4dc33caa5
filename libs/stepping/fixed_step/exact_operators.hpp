#pragma once

#include "problem/suspension.hpp"
#include "stepping/fixed_step/operators.hpp"

namespace mlarm {

/// The operators by dense boundary integral solves. Learned operators fall back on these.
class ExactOperators final : public VesicleOperators {
 public:
  /// At `order` 1 relaxation is one semi-implicit Euler step, which is what the paper's R-MLPs
  /// learn. At 2 it is the flow itself, to second order.
  ExactOperators(const Suspension& suspension, int order)
      : suspension_(suspension), order_(order) {}

  Responses respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const override;
  std::vector<Curve> relax(const std::vector<Curve>& shapes, double duration,
                           StandIns& stand_ins) const override;

  std::unique_ptr<Response> respond_one(std::size_t vesicle, const Curve& shape) const;
  Curve relax_one(std::size_t vesicle, const Curve& shape, double duration) const;

  /// Another split of the same motion: the vesicle relaxes as if it were of the material
  /// `relaxing`, and advection makes up the difference.
  std::unique_ptr<Response> respond_as(const Material& relaxing, std::size_t vesicle,
                                       const Curve& shape) const;
  Curve relax_as(const Material& relaxing, const Curve& shape, double duration) const;

 private:
  const Suspension& suspension_;
  int order_;
};

}  // namespace mlarm
