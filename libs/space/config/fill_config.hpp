#pragma once

// Internal: this header may change in any release.

#include "space/problem/packing.hpp"
#include "storage/section.hpp"

namespace mlarm::space {

/// Copies of one particle, and how they are placed.
struct Batch {
  Particle particle;
  std::size_t count = 1;
  Placement placement = {};
};

/// One for each population of an entry with a `fill`.
std::vector<Batch> read_fill(const Section& entry, Kind kind, const Problem& problem,
                             std::int64_t usual_seed);

}  // namespace mlarm::space
