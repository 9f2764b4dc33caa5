#pragma once

// Internal: this header may change in any release.

#include "particle/mechanics.hpp"

namespace mlarm {

/// That of all vesicles. vesicle/angle_block.hpp has their equations.
const Mechanics& vesicle_mechanics();

}  // namespace mlarm
