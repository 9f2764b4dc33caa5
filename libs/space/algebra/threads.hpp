#pragma once

// Internal: this header may change in any release.

#include "support/parallel.hpp"

namespace mlarm::space {

/// Calls `body(i)` for each particle. A few take turns, so that each can use all the threads.
template <typename Body>
void for_each_particle(std::size_t count, const Body& body) {
  if (count >= 4 * std::size_t(thread_count())) return parallel_for(count, body);
  for (std::size_t i = 0; i < count; ++i) body(i);
}

}  // namespace mlarm::space
