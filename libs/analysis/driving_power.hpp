#pragma once

// Internal: this header may change in any release.

#include "analysis/saved_run.hpp"
#include "stepping/rheology.hpp"

namespace mlarm {

/// The power that drives a run's flow, frame by frame. A `channel` counts over its `length` alone.
class DrivingPower {
 public:
  /// `run` must outlive this object.
  explicit DrivingPower(const SavedRun& run);

  struct Reading {
    double empty = 0;  ///< without vesicles, at the same flux and motion of the walls
    Dissipation vesicles;
  };

  Reading at(std::size_t frame);

  /// The fluid's area, vesicles included. It is 0 in the unbounded plane.
  double area() const { return area_; }

  /// What flows into an enclosed device. In a `channel` it is positive along +x.
  double flow_rate(double time) const;

  const Suspension& suspension() const { return suspension_; }

 private:
  double empty_power(double time) const;

  const SavedRun& run_;
  Suspension suspension_;  ///< if periodic, it is driven by the flux of the last frame asked for
  double area_ = 0;
  ScalarField strips_;  ///< the area beyond a channel's length, by the points of its wall
  std::optional<double> steady_power_;
};

}  // namespace mlarm
