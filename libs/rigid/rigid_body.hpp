#pragma once

#include "particle/kind.hpp"

namespace mlarm {

/// Bodies that only move and turn. The fluid sticks to their surface, where u = U + iΩ(z − c), and
/// its force and torque on a body balance those of gravity and contact. That fixes U and Ω, by the
/// double layer of Power and Miranda (1987). Their one key is `excess_density`, a mass per volume.
///
///     Particle bead(rigid_bodies(), ellipse_outline(1, 1));
///
/// Their angle is the direction from the centroid to the first
/// point of the outline.
const ParticleKind& rigid_bodies();

}  // namespace mlarm
