#pragma once

// Internal: this header may change in any release.

#include "analysis/saved_run.hpp"
#include "stepping/fluid/rheology.hpp"
#include "storage/time_series.hpp"

namespace mlarm {

inline TableRows rows_of(const SavedRun& run, const Selection& selection) {
  return {run.times(), run.frames(selection), selection.means};
}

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

  /// What flows through the inlets of an enclosed device, negative while it runs backwards. In a
  /// `channel` it is positive along +x.
  double flow_rate(double time) const;

  /// From those inlets to the outlets.
  double pressure_drop(std::size_t frame);

  const Suspension& suspension() const { return suspension_; }

 private:
  double empty_power(double time) const;

  const SavedRun& run_;
  Suspension suspension_;  ///< if periodic, it is driven by the flux of the last frame asked for
  double area_ = 0;
  double end_resistance_ = 0;  ///< of what lies beyond a channel's length
  std::optional<double> steady_power_;
};

}  // namespace mlarm
