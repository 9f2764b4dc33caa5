#pragma once

#include "problem/suspension.hpp"
#include "stokes/multipole_sum.hpp"

namespace mlarm {

struct FluidState {
  VectorField velocity;
  ScalarField pressure;  ///< up to a constant, and without that of an unbounded imposed flow
  ScalarField vorticity;
};

class SolvedField;

/// The flow at one moment. Stokes flow has no memory, so the shapes decide it. Their tension is
/// solved for anew, with exact operators, whichever solver made them.
class Fluid {
 public:
  /// `suspension` must outlive this object. Without `shapes`, it is the flow with no vesicles.
  Fluid(const Suspension& suspension, std::vector<Curve> shapes);
  /// With an unsteady flow, the time matters too. The first constructor takes it as 0.
  Fluid(const Suspension& suspension, std::vector<Curve> shapes, double time);

  /// The fluid at these points, which may be inside vesicles but not inside a wall. Inside a rigid
  /// body it gives the body's motion, and inside a bubble that of its gas. It is accurate at any
  /// distance from a membrane or wall.
  FluidState at(const Eigen::ArrayXcd& points) const;

  const std::vector<VectorField>& resultants() const;
  const std::vector<VectorField>& membrane_velocities() const;

  // The layer of each particle, and the net forces that those leave out.
  const std::vector<Layer>& layers() const;
  std::vector<NetForce> point_forces() const;

  /// What the moments of those lack to be a stress, if forces act between periodic images.
  Complex force_moment() const;

  /// In a periodic domain, or a channel with a given pressure drop.
  Throughput throughput() const;

 private:
  /// Turns the potentials at the points inside particles into the flow there.
  void look_inside(const Eigen::ArrayXcd& points, FluidState& state) const;

  const Suspension& suspension_;
  double time_;
  std::vector<Curve> shapes_;
  std::shared_ptr<const SolvedField> solved_;
};

inline VectorField fluid_velocity(const Suspension& suspension, const std::vector<Curve>& shapes,
                                  const Eigen::ArrayXcd& points) {
  return Fluid(suspension, shapes).at(points).velocity;
}

}  // namespace mlarm
