#pragma once

// Internal: this header may change in any release.

#include "simulation/command.hpp"

// What the program `simulate` does with a config that has `dimension: 3`; see command.hpp.

namespace mlarm::space {

void run_simulation(const Section& root, const RunOptions& options);
void check_simulation(const Section& root, const RunOptions& options);

}  // namespace mlarm::space
