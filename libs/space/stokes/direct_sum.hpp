#pragma once

// Internal: this header may change in any release.

#include "space/stokes/layer_rows.hpp"

namespace mlarm::space {

/// Forces at points, and if `dipoles` is not empty, the terms of a double layer there.
struct PointSources {
  Points position, force;
  Points dipoles, area_normal;  ///< the second is as long as each point's share of the area
};

/// Their velocity at each target, in a fluid of viscosity 1. The kernels are those of
/// polar_batch.hpp, and no target may lie on a source.
Points direct_velocity(const PointSources& sources, const Points& targets, Precision precision);

}  // namespace mlarm::space
