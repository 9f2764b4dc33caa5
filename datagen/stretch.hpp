#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// A stretch of trajectory: the unit that is trained on or held out as a whole.
struct Stretch {
  std::vector<Curve> shapes;  ///< frame by frame
  std::size_t frames = 1;
  double share = 1;             ///< of its shapes to offer to the library, picked at random
  bool has_neighbours = false;  ///< other stretches continue it
  /// Seeds its random choices, the same in every shard. By default, its place in the library.
  std::optional<std::uint64_t> number = std::nullopt;
};

/// One of several processes that share the work.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;

  /// Its share of `items` things.
  std::vector<std::size_t> own_of(std::size_t items) const {
    std::vector<std::size_t> own;
    for (std::size_t item = index; item < items; item += count) own.push_back(item);
    return own;
  }
};

/// The stretches of one round of a source. Rounds are asked for in order, and depend on the
/// settings alone, not on the number of threads.
using ShapeSource = std::function<std::vector<Stretch>(std::size_t round)>;

}  // namespace mlarm
