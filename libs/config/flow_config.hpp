#pragma once

#include "problem/device.hpp"
#include "storage/section.hpp"

namespace mlarm {

/// Reads the `flow` of a config. Only a channel calls `largest_perimeter`, since its ends must have
/// room for the largest vesicle.
FlowConfig read_flow(
    const Section& section, const std::function<double()>& largest_perimeter = [] { return 1.0; });

}  // namespace mlarm
