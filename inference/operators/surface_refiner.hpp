#pragma once

// Internal: this header may change in any release.

#include "inference/networks/network_runner.hpp"
#include "space/particles/refinement.hpp"

namespace mlarm {

/// Runs the networks of a `surface` model. Throws InputError if one is missing or damaged.
space::Refiner surface_refiner(const Model& model);

}  // namespace mlarm
