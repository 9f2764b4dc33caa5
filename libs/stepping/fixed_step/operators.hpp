#pragma once

#include <memory>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// A membrane's tension σ, and the resultant F whose derivative F_s is its force on the fluid.
struct MembraneStress {
  ScalarField tension;
  VectorField resultant;
  VectorField double_layer = {};  ///< (1 − λ) times its whole velocity; empty without contrast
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

/// The responses of all vesicles together, which is what the steppers work with. Results reuse the
/// memory of their lists.
class BatchResponse {
 public:
  using Fields = std::vector<VectorField>;

  virtual ~BatchResponse() = default;

  virtual void advect(const Fields& background, Fields& velocity) const = 0;
  virtual void stress(const Fields& background, std::vector<ScalarField>& tension,
                      Fields& resultants) const = 0;

  /// With the double layers too. Operators that know viscosity contrast override this.
  virtual void stress_and_layers(const Fields& background, std::vector<ScalarField>& tension,
                                 Fields& resultants, Fields& double_layers) const {
    stress(background, tension, resultants);
    double_layers.clear();
  }
};

/// For each vesicle, whether it took an exact step: one with exact operators in place of networks.
using StandIns = std::vector<char>;

/// The seam between the split steppers and the single-vesicle operators, exact or learned.
/// `shapes` holds every vesicle of the suspension, in order.
///
/// New operators need only `respond` and `relax`. The steppers call only the other three functions,
/// which by default are built from those two. Override them to work on whole batches.
class VesicleOperators {
 public:
  virtual ~VesicleOperators() = default;

  virtual Responses respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const = 0;

  /// Each shape after `duration` alone in a fluid at rest.
  virtual std::vector<Curve> relax(const std::vector<Curve>& shapes, double duration,
                                   StandIns& stand_ins) const = 0;

  /// Sets `reused` to the responses. It is null, or holds those of an earlier call.
  virtual void respond_all(const std::vector<Curve>& shapes, StandIns& stand_ins,
                           std::unique_ptr<BatchResponse>& reused) const;

  virtual void relax_in_place(std::vector<Curve>& shapes, double duration,
                              StandIns& stand_ins) const {
    shapes = relax(shapes, duration, stand_ins);
  }

  /// Relaxes two shapes of every vesicle, in one batch if that is faster.
  virtual void relax_both(std::vector<Curve>& first, std::vector<Curve>& second, double duration,
                          StandIns& stand_ins) const {
    relax_in_place(first, duration, stand_ins);
    relax_in_place(second, duration, stand_ins);
  }
};

}  // namespace mlarm
