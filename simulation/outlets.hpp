#pragma once

// Internal: this header may change in any release.

#include "problem/junctions.hpp"
#include "simulation/plane_engine.hpp"

namespace mlarm {

// What becomes of the particles that come to the outlets of a device.

/// Whether the device has several outlets, among which particles choose.
bool has_junction(const FlowConfig& flow);

/// Warns if `flow.recycle` names just one of those, and says what then happens.
void warn_of_other_outlets(PlaneEngine& engine, const std::string& outcome);

/// The inlet and outlet of `flow.recycle`. A channel's change places while its flow runs backwards.
Recycling ends_at(const FlowConfig& flow, double time);

/// The end of a run that found no room for a particle at an inlet.
RunFailure no_room_at_inlet(double time, const StepFailure& failure);

/// Throws RunFailure if a particle is about to touch an outlet, where it would be held and crushed.
void guard_outlets(const PlaneEngine& engine);

}  // namespace mlarm
