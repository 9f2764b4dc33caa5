#pragma once

#include "particle/kind.hpp"

namespace mlarm {

/// Drops of another fluid. The surface moves with the flow, and the normal stress jumps across it
/// by the `surface_tension`, a force per length, times the curvature. The `viscosity_contrast` is
/// the viscosity inside over that outside. drop/drop_block.hpp has the integral equation, and the
/// way in which its points slide, after Hou, Lowengrub and Shelley (1994).
///
///     Particle drop(drops(), ellipse_outline(1, 1), {{"surface_tension", 5}});
///
/// Their deformation
/// is (L − B)/(L + B), for the greatest and least distance of the surface from the centroid. Their
/// angle is the direction of L.
const ParticleKind& drops();

}  // namespace mlarm
