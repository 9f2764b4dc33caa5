#pragma once

// Internal: this header may change in any release.

#include "problem/device.hpp"
#include "storage/section.hpp"

namespace mlarm {

/// Reads the numbers that drive a flow, each of which may change with time.
class VaryingNumbers {
 public:
  /// Returns the number, or the typical value of one that varies. What it differs from that by is
  /// then kept as a variation, with `unit` as the effect of the value 1.
  double number(const Section& section, const std::string& key, Variation unit);

  /// The same for a list of two, with the effects of each.
  Complex pair(const Section& section, const std::string& key, const Variation& first,
               const Variation& second);

  /// The flow with the variations so far.
  FlowConfig added_to(FlowConfig flow) const;

 private:
  std::vector<Variation> variations_;
};

}  // namespace mlarm
