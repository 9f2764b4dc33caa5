#pragma once

// Internal: this header may change in any release.

#include "stepping/coupled_step.hpp"

// Writing to a history, and reading shapes from it.

namespace mlarm {

/// The track of an evenly spaced shape that has no past.
Track first_track(const Curve& shape, Index points);

/// Sets the state's wall loads and throughput; see `History::readings`.
void set_readings(const Eigen::VectorXd& readings, State& state);

/// Adds a step that ended at `time`. Only as much of the past is kept as later steps can use.
void add_step(History& history, const CoupledStep& step, const Eigen::VectorXcd& tracers,
              double time);

/// Adds to the past the difference between two sets of rates at its newest time, as if that
/// difference had always been there.
void add_jump(const Suspension& suspension, const std::vector<CoupledStep::Outcome>& before,
              const std::vector<CoupledStep::Outcome>& after, History& history);

/// Sets a state's shapes, tension and wall loads from its history, at a time within the last step.
/// A shape has its vesicle's own number of points.
void interpolate_state(const Suspension& suspension, double time, State& state);

/// Pushes apart the membranes among `chosen`, or those and the walls, that are closer than `gap`.
/// It changes their `shapes`, and their `angles` to match. Returns the number of such pairs. Two
/// rigid surfaces are left to `RigidContacts`.
std::size_t push_apart(const Suspension& suspension, double time,
                       const std::vector<std::size_t>& chosen, double gap,
                       std::vector<Curve>& shapes, std::vector<Series>& angles);

}  // namespace mlarm
