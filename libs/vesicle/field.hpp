#pragma once

#include "vesicle/suspension.hpp"

namespace mlarm {

/// The fluid's velocity at `points`, inside the vesicles too, and accurate at any distance from a
/// membrane or wall. The points must be on the fluid's side of every wall.
///
/// Stokes flow has no memory, so the shapes decide it. Their tension is solved for anew, with exact
/// operators, whichever solver made them.
VectorField fluid_velocity(const Suspension& suspension, const std::vector<Curve>& shapes,
                           const Eigen::ArrayXcd& points);

}  // namespace mlarm
