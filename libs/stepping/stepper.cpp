#include "stepping/stepper.hpp"

#include "support/error.hpp"

namespace mlarm {
namespace {

void take_piece(const Stepper& stepper, State& state, State& spare, double piece, double duration) {
  constexpr double shortest_retry = 1.0 / 1024;
  constexpr double rounding = 1 + 1e-9;
  if (piece <= rounding * stepper.longest_piece(state, duration)) {
    try {
      stepper.step_into(state, piece, spare);
      spare.time = state.time + piece;  // a stepper need not keep the time itself
      std::swap(state, spare);
      return;
    } catch (const StepFailure&) {
      if (piece <= shortest_retry * duration) throw;
      ++state.counters.retries;
    }
  }
  take_piece(stepper, state, spare, piece / 2, duration);
  take_piece(stepper, state, spare, piece / 2, duration);
}

}  // namespace

void advance_in_place(const Stepper& stepper, State& state, State& spare, double duration) {
  take_piece(stepper, state, spare, duration, duration);
}

State advance(const Stepper& stepper, const State& state, double duration) {
  State next = state;
  State spare;
  advance_in_place(stepper, next, spare, duration);
  return next;
}

}  // namespace mlarm
