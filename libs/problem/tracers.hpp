#pragma once

// Internal: this header may change in any release.

#include "problem/recycling.hpp"

// Keeping tracers on their own side of every curve.

namespace mlarm {

/// For each point, the particle that it is in, or −1. The shapes may lie in any period.
std::vector<std::int64_t> hosts_of(const Lattice& lattice, const std::vector<Curve>& shapes,
                                   const Eigen::ArrayXcd& points);

/// Moves the tracers that have come closer than `margin` to a particle or a wall, or have just
/// crossed it, back to that distance from it. One may have gone as far as `travel` through an
/// outlet.
void keep_to_sides(const Suspension& suspension, double time, const std::vector<Curve>& shapes,
                   const std::vector<std::int64_t>& hosts, double margin, Eigen::ArrayXcd& tracers,
                   double travel = 0);

/// Tracers go along with a particle that is moved. Those at its new place take its old one.
void move_tracers(const std::vector<Curve>& moved_shapes, const std::vector<RigidMove>& moves,
                  History& history);

}  // namespace mlarm
