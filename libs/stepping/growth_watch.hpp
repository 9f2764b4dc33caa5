#pragma once

// Internal: this header may change in any release.

#include "stepping/controlled_stepper.hpp"

// The second run waits while a lone particle lies where a simple shear stretches it, since no
// disturbance grows there.

namespace mlarm {

/// Watches how the errors of a run grow.
///
/// Error control bounds what each step adds, and cannot know what the flow makes of that later. So
/// a cheap *rough* run with far looser bounds follows the run. Its errors are small disturbances of
/// the same kind, in the same flow. While even they stay near the contract's bound, the run's own
/// are well within it.
///
/// Once they have outgrown that, a *fine* run with a tenth of the tolerance takes its place. That
/// one starts from the beginning, and its distance from the run is the run's error.
///
/// Either run stays a little behind the run itself, and never changes it. Its history is a part of
/// the `State`, so a checkpoint holds it.
class GrowthWatch {
 public:
  GrowthWatch(const ControlledStepper& run, const Accuracy& fine);

  /// For a state that still has the shapes and tracers of its start.
  void begin(State& state) const;

  /// Takes one step of the second run, if that ends within the run's history. Returns whether it
  /// did anything. It sets `History::has_parted`, and then stops watching.
  bool catch_up(State& state) const;

  /// From the end of the run's history, where recycling has moved a particle. When and where it
  /// does so depends on the steps, so no converged run lies beyond that to be compared with.
  static void begin_again(State& state);

 private:
  /// The distance from the run at the end of `second`, over what the contract allows there.
  double share_of_bound(const History& second, const History& history) const;
  bool is_calm(const History& history) const;
  void judge_rough(bool has_failed, State& state) const;

  const ControlledStepper& run_;
  std::unique_ptr<const ControlledStepper> rough_;
  std::unique_ptr<const ControlledStepper> fine_;
};

}  // namespace mlarm
