#pragma once

#include "config/flow_config.hpp"
#include "problem/problem.hpp"

namespace mlarm {

/// The starting shapes from the `vesicle` and `vesicles` sections of `root`, in the order given.
/// Refuses vesicles that overlap or are not in the fluid.
Vesicles read_vesicles(const Section& root, const FlowConfig& flow);

/// The largest perimeter among the vesicles that `root` asks for, without placing them.
double largest_perimeter(const Section& root);

}  // namespace mlarm
