#pragma once

// Internal: this header may change in any release.

#include "stokes/domain.hpp"

namespace mlarm {

/// σn ds at each point of a curve, given its derivative, with n pointing out of it:
/// σn = −p n + μ(ω t + 2i u_s).
VectorField surface_forces(const VectorField& slope, const VectorField& velocity,
                           const ScalarField& pressure, const ScalarField& vorticity,
                           double viscosity);

/// Those forces on all the closed walls of a domain, at unit viscosity. `solution` must be the one
/// for its steady velocity, without particles.
VectorField empty_wall_forces(const Domain& domain, const Domain::Solution& solution);

}  // namespace mlarm
