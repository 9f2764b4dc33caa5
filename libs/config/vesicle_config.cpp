#include "config/vesicle_config.hpp"

#include "config/vesicle_entries.hpp"

namespace mlarm {

Vesicles read_vesicles(const Section& root, const FlowConfig& flow) {
  return VesicleEntries(root).placed(flow);
}

double largest_perimeter(const Section& root) { return VesicleEntries(root).largest_perimeter(); }

}  // namespace mlarm
