#pragma once

// Internal: this header may change in any release.

#include "space/problem/problem.hpp"
#include "storage/section.hpp"

namespace mlarm::space {

/// Reads the lists of all kinds, checks that their particles fit the domain and the memory, and
/// places those that are filled or squeezed. With a `resumed` run file, those take its shapes.
void add_particles(const Section& root, const Settings& settings,
                   const std::optional<Path>& resumed, Problem& problem);

}  // namespace mlarm::space
