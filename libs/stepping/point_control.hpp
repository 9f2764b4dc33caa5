#pragma once

// Internal: this header may change in any release.

#include <map>
#include <mutex>

#include "stepping/coupled_step.hpp"

// How many points the membranes and the walls have.

// The bound on a shape's highest harmonics is tighter for a stiff particle, whose missing harmonics
// would drive a lasting flow.

namespace mlarm {

/// What the highest harmonics that `points` points carry, and all beyond them, add to a shape. It
/// is a distance in perimeters.
double shape_tail(const Series& angle, Index points);

/// Damps the highest harmonics of a shape whose bends are far too sharp for its points, and that
/// can get no more. Its equations would otherwise turn singular. A resolved shape stays as it is.
void filter_short_waves(Series& angle, const Accuracy& accuracy);

/// The fewest points that carry this shape.
Index points_for_shape(const Series& angle, const Accuracy& accuracy);

/// What one vesicle's points must resolve after a step.
class PointDemand {
 public:
  /// `pace` is the mean flow gradient of all particles, or the step's `resting_rate`.
  PointDemand(const CoupledStep::Setting& setting, std::size_t vesicle,
              const CoupledStep::Outcome& outcome, double pace);

  // The greatest ratio of a measure to its bound, if the vesicle had so many points.
  double shape_load(Index points) const;
  double flow_load(Index points) const;

  /// The points for the next step. It counts the steps that could have had fewer in `idle_steps`.
  Index next_points(std::int64_t& idle_steps) const;

 private:
  double load(Index points) const;
  bool has_rigid_film() const;

  const Accuracy& accuracy_;
  const CoupledStep::Outcome& outcome_;
  double perimeter_;
  double viscosity_;
  double flow_scale_;
  double caution_;  ///< the factor by which the bound on the shape's tail is tightened
  bool is_slow_;    ///< whether the shape relaxes far faster than the flow deforms it
  VectorField flow_spectrum_;
};

/// Gives a vesicle's past another number of points.
void set_points(Track& track, Index points);

/// The walls at ever finer points. Each level has 1.4 times those of the one before.
class WallLevels {
 public:
  /// Level 0 is `suspension` itself, which must outlive this object.
  WallLevels(const Suspension& suspension, FlowConfig flow, const Accuracy& accuracy);

  /// The suspension with the walls of a level. They are factorised when they are first asked for.
  const Suspension& at(std::int64_t level) const;

  std::int64_t top_level() const { return top_level_; }

  /// Sets the history's level for the next step. Returns the ratio of the spacing that the walls
  /// had to the one that they needed.
  double choose(const CoupledStep& step, History& history) const;

 private:
  double spacing_at(std::int64_t level) const;

  const Suspension& suspension_;
  FlowConfig flow_;
  Accuracy accuracy_;
  std::int64_t top_level_ = 0;
  mutable std::mutex mutex_;
  mutable std::map<std::int64_t, Suspension> levels_;
};

}  // namespace mlarm
