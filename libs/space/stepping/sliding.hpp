#pragma once

// Internal: this header may change in any release.

#include "space/particles/equations.hpp"

namespace mlarm::space {

/// Chooses the `drift` and the `smoothing` of a step, for a particle whose labels slide. `velocity`
/// is the one that its material is expected to have.
///
/// Labels that followed the material would be wound up by a shear, and swept to the tips by an
/// extension. These follow only the linear flow that best gives the surface's motion along its
/// normal. An ellipsoid so stays of degree 1, and a steady shape has steady labels.
void choose_sliding(const Body& body, const Series& velocity, StepPoint& point);

}  // namespace mlarm::space
