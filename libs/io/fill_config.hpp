#pragma once

#include "io/vesicle_config.hpp"
#include "vesicle/fill.hpp"

namespace mlarm {

/// A fill that has been read, and is still to be placed.
struct Fill {
  FillRequest request;
  double covered = 0;  ///< the share of the fluid
};

/// An entry of `vesicles` that has a `fill`.
Fill read_fill(const Section& entry, const Material& defaults, const FlowConfig& flow);

/// Finds places around the vesicles that are `present`, and shows progress if that takes long.
Vesicles place_fill(const Section& entry, Fill fill, Index points,
                    const std::vector<Vesicles>& present);

void add_ellipses(const Material& material, const std::vector<Placement>& placements, Index points,
                  Vesicles& vesicles);

std::vector<Barrier> wall_barriers(const FlowConfig& flow);

}  // namespace mlarm
