#pragma once

#include "problem/suspension.hpp"
#include "stokes/multipole_sum.hpp"

namespace mlarm {

struct FluidState {
  VectorField velocity;
  ScalarField pressure;  ///< up to a constant, and without that of an unbounded imposed flow
  ScalarField vorticity;
};

class DomainField;

/// The flow at one moment. Stokes flow has no memory, so the shapes decide it. Their tension is
/// solved for anew, with exact operators, whichever solver made them.
class Fluid {
 public:
  /// `suspension` must outlive this object. Without `shapes`, it is the flow with no vesicles.
  Fluid(const Suspension& suspension, std::vector<Curve> shapes);
  /// With an unsteady flow, the time matters too. The first constructor takes it as 0.
  Fluid(const Suspension& suspension, std::vector<Curve> shapes, double time);

  /// The fluid at these points, which may be inside vesicles but not inside a solid. It is accurate
  /// at any distance from a membrane or wall.
  FluidState at(const Eigen::ArrayXcd& points) const;

  const std::vector<VectorField>& resultants() const { return resultants_; }
  const std::vector<VectorField>& membrane_velocities() const { return velocities_; }

  /// In a periodic domain.
  Throughput throughput() const;

 private:
  const Suspension& suspension_;
  double time_;
  AutomaticSum sum_;
  std::vector<Curve> shapes_;
  std::vector<VectorField> resultants_;
  std::vector<VectorField> velocities_;
  std::vector<Layer> layers_;
  Walls::Solution walls_;
  /// It serves instead of the last two if the domain is periodic, if the walls' motion varies, or
  /// if the shapes differ in their points.
  std::shared_ptr<const DomainField> general_;
};

inline VectorField fluid_velocity(const Suspension& suspension, const std::vector<Curve>& shapes,
                                  const Eigen::ArrayXcd& points) {
  return Fluid(suspension, shapes).at(points).velocity;
}

}  // namespace mlarm
