#pragma once

#include "particle/kind.hpp"

namespace mlarm {

/// Drops of another fluid, with a `surface_tension` and a `viscosity_contrast`. Their deformation
/// is (L − B)/(L + B), for the greatest and least distance of the surface from the centroid. Their
/// angle is the direction of L.
const ParticleKind& drops();

}  // namespace mlarm
