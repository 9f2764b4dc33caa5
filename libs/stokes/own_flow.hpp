#pragma once

// Internal: this header may change in any release.

#include "stokes/layer.hpp"

namespace mlarm {

/// The flow of a layer on its own closed curve, as the limit from outside.
VectorField own_flow(const Curve& curve, const Layer& layer);

}  // namespace mlarm
