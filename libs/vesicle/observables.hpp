#pragma once

#include "vesicle/material.hpp"

namespace mlarm {

/// (κ/2) ∮ curvature² ds.
double bending_energy(const Curve& membrane, const Material& material);

/// How far the material points moved along the membrane, counter-clockwise, between two moments
/// less than a quarter of a revolution apart. A turn of the whole vesicle does not count.
double tank_treading_distance(const Curve& before, const Curve& after);

}  // namespace mlarm
