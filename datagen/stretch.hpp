#pragma once

#include <functional>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// A stretch of trajectory: the unit that is trained on or held out as a whole.
struct Stretch {
  std::vector<Curve> shapes;  ///< frame by frame
  std::size_t frames = 1;
  double share = 1;             ///< of its shapes to offer to the library, picked at random
  bool has_neighbours = false;  ///< other stretches continue it
};

/// The stretches of one round of a source. Rounds are asked for in order, and depend on the
/// settings alone, not on the number of threads.
using ShapeSource = std::function<std::vector<Stretch>(std::size_t round)>;

}  // namespace mlarm
