#pragma once

#include "config/flow_config.hpp"

// The parts of `read_flow` for devices.

namespace mlarm {

/// `flow.type: walls`.
FlowConfig read_walls(const Section& section);

/// `flow.type: channel`: centred on the origin, along x.
FlowConfig read_channel(const Section& section, double largest_perimeter);

FlowConfig read_periodic_channel(const Section& section);
FlowConfig read_periodic_cell(const Section& section);

/// The curves of an entry that has a `circle`, a `polygon` or a `file`.
std::vector<Curve> read_wall_curves(const Section& entry, bool encloses);

/// `{center, radius}`; the centre is by default the origin.
Curve read_circle(const Section& shape);

/// Refuses obstacles that overlap or are not inside the first wall. `owners` has each one's entry.
void check_walls(const std::vector<WallShape>& walls, const std::vector<Section>& owners);

}  // namespace mlarm
