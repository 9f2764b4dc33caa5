#pragma once

#include "particle/kind.hpp"

namespace mlarm {

/// Bodies that only move and turn. Their angle is the direction from the centroid to the first
/// point of the outline.
const ParticleKind& rigid_bodies();

}  // namespace mlarm
