#pragma once

// Internal: this header may change in any release.

#include "marching/step_choice.hpp"
#include "stepping/tracer_step.hpp"

// The error estimates of a step in the plane. marching/step_choice.hpp turns them into choices.

namespace mlarm {

/// Estimates the error of `step` from how far it ended from the extrapolated past, for its own
/// order and for the two beside it.
StepVerdict judge_coupled_step(const CoupledStep::Setting& setting, const History& history,
                               const CoupledStep& step, const TracerStep& tracers, double duration,
                               int most_order);

/// The length of a run's first step, from the rates at its start.
double first_step(const CoupledStep::Setting& setting, const CoupledStep& rates,
                  const TracerStep& tracers);

double mean_flow_gradient(const CoupledStep& step);

}  // namespace mlarm
