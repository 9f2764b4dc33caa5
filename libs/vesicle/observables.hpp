#pragma once

#include "particle/material.hpp"

namespace mlarm {

/// (κ/2) ∮ curvature² ds.
double bending_energy(const Curve& membrane, const Material& material);

/// How far the material points moved along the membrane, counter-clockwise, between two moments
/// less than a quarter of a revolution apart. A turn of the whole vesicle does not count.
double tank_treading_distance(const Curve& before, const Curve& after);

/// Two angles that count whole turns. The real part is how far the points of a curve have gone
/// round its centre, and the imaginary part how far they have slid along its shape, which is the
/// tank-treading phase. Their difference is how far the shape has turned. Each is taken nearest to
/// its value in `before`, since when the points must have gone less than a quarter of a turn.
Complex winding_of(const Curve& curve, Complex before);

}  // namespace mlarm
