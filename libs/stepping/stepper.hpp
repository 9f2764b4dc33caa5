#pragma once

#include "problem/suspension.hpp"

namespace mlarm {

/// A time-stepping scheme. It keeps nothing between steps: all history is in the State.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// Exactly one step. Throws StepFailure if it gives no valid state.
  virtual State step(const State& state, double duration) const = 0;

  /// Like `step`, but writes into `next` and may reuse its memory. `next` is not `state`.
  virtual void step_into(const State& state, double duration, State& next) const {
    next = step(state, duration);
  }

  /// The longest step that the scheme can take from `state`. `advance` halves the run's step,
  /// `duration`, until its pieces are no longer than this.
  virtual double longest_piece(const State& /*state*/, double duration) const { return duration; }
};

/// Advances by `duration`, in halves and halves of halves where the stepper asks for that or a
/// step fails. Throws StepFailure if even 1/1024 of a step fails.
State advance(const Stepper& stepper, const State& state, double duration);

/// Like `advance`, but changes `state` itself, and works in the memory of `spare`. If it throws,
/// `state` may have gone part of the way.
void advance_in_place(const Stepper& stepper, State& state, State& spare, double duration);

}  // namespace mlarm
