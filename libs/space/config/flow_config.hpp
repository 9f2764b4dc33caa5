#pragma once

// Internal: this header may change in any release.

#include "space/problem/problem.hpp"
#include "storage/section.hpp"

namespace mlarm::space {

/// Sets the flow and the domain of a problem that has its viscosity.
void read_flow(const Section& section, Problem& problem);

/// Particles from a run in bulk shear fit only into rows that have slid as far as theirs had.
void take_over_box_offset(const Section& root);

}  // namespace mlarm::space
