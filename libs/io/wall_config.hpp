#pragma once

#include "io/flow_config.hpp"

// The parts of `read_flow` for devices.

namespace mlarm {

inline constexpr Index circle_points = 128;
inline constexpr std::size_t most_walls = 10'000;

/// `flow.type: walls`.
FlowConfig read_walls(const Section& section);

/// `flow.type: channel`: centred on the origin, along x.
FlowConfig read_channel(const Section& section, double largest_perimeter);

/// `{center, radius}`; the centre is by default the origin.
Curve read_circle(const Section& shape);

/// Refuses obstacles that overlap or are not inside the first wall. `owners` has each one's entry.
void check_walls(const std::vector<WallShape>& walls, const std::vector<Section>& owners);

/// No two points of the curves are closer than this.
double box_distance(const Curve& a, const Curve& b);

}  // namespace mlarm
