#pragma once

#include <string>

#include "support/random.hpp"

namespace mlarm {

struct SurfaceCase {
  std::string config;  ///< of one red cell or capsule in an unbounded fluid
  bool converges_fast = false;
};

/// A random material, shape and flow. The run goes to a strain of at most `most_strain`.
SurfaceCase random_surface_case(Random& random, double most_strain);

}  // namespace mlarm
