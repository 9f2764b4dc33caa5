#pragma once

// Internal: this header may change in any release.

#include "stepping/tracer_step.hpp"

// How long the steps are, and of which order.

namespace mlarm {

/// What a step's error estimate says.
struct StepVerdict {
  bool accepted = false;
  double next_step = 0;  ///< or the step to try instead
  std::int64_t order = 1;
};

/// Estimates the error of `step` from how far it ended from the extrapolated past, for its own
/// order and for the two beside it.
StepVerdict judge_step(const CoupledStep::Setting& setting, const History& history,
                       const CoupledStep& step, const TracerStep& tracers, double duration,
                       int most_order);

/// The length of a run's first step, from the rates at its start.
double first_step(const CoupledStep::Setting& setting, const CoupledStep& rates,
                  const TracerStep& tracers);

double mean_flow_gradient(const CoupledStep& step);

}  // namespace mlarm
