#pragma once

#include "io/flow_config.hpp"
#include "vesicle/material.hpp"

namespace mlarm {

struct Vesicles {
  std::vector<Curve> shapes;
  std::vector<Material> materials;
};

/// The starting shapes from the `vesicle` and `vesicles` sections of `root`, in the order given.
/// Refuses vesicles that overlap or are not in the fluid.
Vesicles read_vesicles(const Section& root, const FlowConfig& flow);

/// Of the vesicles that `root` asks for, before they are placed.
double largest_perimeter(const Section& root);

}  // namespace mlarm
