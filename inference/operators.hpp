#pragma once

#include <memory>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// A membrane's tension σ, and the resultant F whose derivative F_s is its force on the fluid.
struct MembraneStress {
  ScalarField tension;
  VectorField resultant;
};

/// How one vesicle, at one shape, answers the background flow at its points.
class Response {
 public:
  virtual ~Response() = default;

  /// V u: the membrane's velocity, relaxation aside.
  virtual VectorField advect(const VectorField& background) const = 0;

  /// With σ = σ_self + T u, and bending.
  virtual MembraneStress stress(const VectorField& background) const = 0;
};

using Responses = std::vector<std::unique_ptr<Response>>;

/// For each vesicle, whether exact operators stood in for learned ones during a step.
using StandIns = std::vector<char>;

/// The seam between the split steppers and the single-vesicle operators, exact or learned.
/// `shapes` holds every vesicle of the suspension, in order.
class VesicleOperators {
 public:
  virtual ~VesicleOperators() = default;

  virtual Responses respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const = 0;

  /// Each shape after `duration` alone in a fluid at rest.
  virtual std::vector<Curve> relax(const std::vector<Curve>& shapes, double duration,
                                   StandIns& stand_ins) const = 0;
};

}  // namespace mlarm
