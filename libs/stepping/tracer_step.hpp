#pragma once

// Internal: this header may change in any release.

#include "stepping/coupled_step.hpp"

namespace mlarm {

/// The tracers' part of a step. They take the same formula as the particles, with the flow of the
/// solved step at the places that their past extrapolates to.
class TracerStep {
 public:
  /// After `step` has been solved for this history and duration.
  void solve(const CoupledStep::Setting& setting, const History& history, const CoupledStep& step,
             double duration);

  /// Their error beside the extrapolation with these weights, in the lengths of `tracer_scale`.
  ScalarField misses(const CoupledStep::Setting& setting, const History& history,
                     const Weights& ahead) const;

  Eigen::VectorXcd ends;
  VectorField velocities;
  VectorField pushes;  ///< that kept them on their sides of the frozen curves

 private:
  void find_velocities(const CoupledStep::Setting& setting, const CoupledStep& step,
                       const Eigen::ArrayXcd& places);

  MixedCoupling coupling_;
};

/// The length that the tolerance of tracers refers to: the perimeter of the smallest particle, or
/// without any the width of the device.
inline double tracer_scale(const Suspension& suspension) { return suspension.finest_spacing(1); }

/// What the contract bounds, of the distances between the tracers of two runs. One that is within a
/// step of an outlet is stopped there, and does not count.
double tracer_distance(const Suspension& suspension, const Accuracy& accuracy, double time,
                       const Eigen::ArrayXcd& first, const Eigen::ArrayXcd& second);

/// How far tracers keep from a particle or a wall. Right beside a node of a curve, its term would
/// be too large to take out of a sum again.
inline double tracer_margin(const Suspension& suspension, const Accuracy& accuracy) {
  return (accuracy.crowd ? 0.3 : 0.1) * std::max(1e-6, accuracy.tolerance) *
         tracer_scale(suspension);
}

}  // namespace mlarm
