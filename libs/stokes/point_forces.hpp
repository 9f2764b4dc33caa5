#pragma once

// Internal: this header may change in any release.

#include "stokes/domain.hpp"
#include "stokes/interaction_sum.hpp"

// Point forces, summed pair by pair. force_tree.hpp has the sum for many.

namespace mlarm {

/// Adds their flow without any images, on this thread.
void add_free_forces(std::span<const NetForce> forces, Precision precision,
                     std::span<const Complex> targets, Complex* velocity);

/// Adds the flow of point forces and all their images. Without images it holds up to a uniform
/// flow, which walls take up. In the free plane the forces must add up to 0.
void add_point_forces(std::span<const NetForce> forces, const Lattice& lattice, double tolerance,
                      const Eigen::ArrayXcd& targets, VectorField& velocity);

/// The φ′ of that flow; see `CloseEvaluation::potential_slope`.
VectorField point_force_slope(std::span<const NetForce> forces, const Lattice& lattice,
                              const Eigen::ArrayXcd& targets);

}  // namespace mlarm
