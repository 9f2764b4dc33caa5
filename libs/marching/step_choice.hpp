#pragma once

// Internal: this header may change in any release.

#include <cstdint>
#include <functional>

// How long the steps of a multistep scheme are, and of which order.

namespace mlarm {

/// A step that has been solved, and is yet to be accepted.
struct TriedStep {
  double duration = 0;
  std::int64_t order = 1;
  std::int64_t steps_at_order = 0;  ///< before this one
  std::int64_t past_times = 0;  ///< that the history holds; order k needs k + 1 for its estimate
  std::int64_t most_order = 1;
};

/// What a step's error estimate says.
struct StepVerdict {
  bool accepted = false;
  double next_step = 0;  ///< or the step to try instead
  std::int64_t order = 1;
};

/// `error_ratio` gives the estimated error that the step would have at an order, over the error
/// that is allowed. It is asked for the step's own order, and perhaps for the two beside it.
StepVerdict judge_step(const TriedStep& step,
                       const std::function<double(std::int64_t order)>& error_ratio);

}  // namespace mlarm
